import { XoError } from '../../base/errors';
import { withoutCredentials } from './credentials';

/** A remote and, unless its default branch is meant, a branch, tag or commit there. */
export interface Repository {
  url: string;
  ref: string | undefined;
}

const URL_FORMS = [
  /^(?:https?|ssh):\/\/(?:(?<user>[^\s/]*)@)?(?<host>[^\s/@:[\]]+|\[[\da-fA-F:.]+\])(?::\d+)?\/(?<path>.+)$/,
  /^file:\/\/(?<host>[^/]*)\/(?<path>.+)$/,
  /^(?<user>[\w.+-]+)@(?<host>[\w.-]+|\[[\da-fA-F:.]+\]):(?<path>[^:].*)$/,
];
// What git forbids in a ref's name, and the leading "+" that has a meaning in a refspec.
const NOT_A_REF = /^$|^@$|^[+/.]|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/[/.]|[/.]$|\.lock(?:\/|$)/u;

/** Refuses what git could read as an option, a transport helper or a refspec. Errors quote `text`. */
export function checkRepository({ url, ref }: Repository, text: string): void {
  const problem = problemInUrl(url) ?? (ref === undefined ? undefined : problemInRef(ref));
  if (problem) throw refusal(text, problem);
}

export function refusal(text: string, reason: string): XoError {
  const shown = JSON.stringify(withoutCredentials(text));
  return new XoError('GENERATOR_NOT_FOUND', `${shown} can't be used as a git reference: ${reason}.`, {
    hint: 'Write owner/repo[/subpath][#ref] for GitHub, or <https, ssh or file URL>[//subpath][#ref].',
  });
}

/** Whether `text` could be a commit's hash, whole or abbreviated. */
export function looksLikeCommit(text: string): boolean {
  return /^[\da-f]{4,64}$/i.test(text);
}

export function isWholeHash(text: string): boolean {
  return /^(?:[\da-f]{40}|[\da-f]{64})$/i.test(text);
}

function problemInUrl(url: string): string | undefined {
  if (url.startsWith('-')) return 'it starts with "-"';
  if (/^[\w+.-]+::/.test(url)) return 'it names a transport helper, which could run a program';
  if (/\p{Cc}/u.test(url)) return 'it holds a control character';
  const parts = URL_FORMS.map((form) => form.exec(url)?.groups).find(Boolean);
  if (!parts) return 'it is not the https, http, ssh or file URL of a repository';
  // Over HTTP the user is often a token, and never reaches a command line as a word of its own.
  const words = [url.startsWith('http') ? undefined : parts.user, parts.host, parts.path];
  return words.some((word) => /^(?:-|%2d)/i.test(word ?? '')) ? 'a part of it starts with "-"' : undefined;
}

export function problemInRef(ref: string): string | undefined {
  if (ref.startsWith('-')) return 'its ref starts with "-"';
  return NOT_A_REF.test(ref) ? 'its ref is not a valid name for a branch, tag or commit' : undefined;
}
