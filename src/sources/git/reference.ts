import { withForwardSlashes } from '../../base/paths';
import { withoutCredentials } from './credentials';
import { checkRepository, problemInRef, refusal } from './repository';

export { withoutCredentials };

export interface GitReference {
  url: string;
  /** With forward slashes; empty for the top of the repository. */
  subpath: string;
  /** Undefined for the remote's default branch. */
  ref: string | undefined;
}

const GITHUB_PREFIX = /^(?:github:|@github\/)/;
const GITHUB_SHORTHAND = /^([\w-]+)\/([\w.-]+)(\/[^@]*)?(?:@(.*))?$/s;
const GITHUB_URL = /^https:\/\/github\.com\/(\w[\w-]*\/[\w.][\w.-]*)\.git$/;
const GITHUB_PAGE =
  /^(?:https?:\/\/([^/@]+@)?)?(?:www\.)?github\.com\/([\w-]+\/[\w.-]+)\/(?:tree|blob)\/([^/?#][^?#]*)/i;
// Wider than what is allowed, so that a transport helper or an option is refused by name.
const LOOKS_LIKE_URL = /^(?:[a-z][\w+.-]+:\/\/|[\w+.-]+::|[^\s/@]+@[^\s/]+:|-.*[/:])/i;

/** The reference that `text` spells, or undefined when it has no git form. Throws for an unsafe or malformed one. */
export function parseGitReference(text: string): GitReference | undefined {
  return possibleGitReferences(text)[0];
}

/** All that `text` can mean, the likeliest first. Only the remote can tell where the ref in `/tree/a/b/c` ends. */
export function possibleGitReferences(text: string): GitReference[] {
  return split(text).map((reference) => {
    checkRepository(reference, text);
    return { ...reference, subpath: cleanSubpath(reference.subpath, text) };
  });
}

/** The shortest text that parses back to `reference`, without credentials. */
export function formatGitReference({ url, subpath, ref }: GitReference): string {
  const publicUrl = withoutCredentials(url);
  const name = GITHUB_URL.exec(publicUrl)?.[1];
  if (name && !name.endsWith('.git') && !subpath.includes('@')) {
    return `${name}${subpath && `/${subpath}`}${ref ? `@${ref}` : ''}`;
  }
  return `${publicUrl}${subpath && `//${subpath}`}${ref ? `#${ref}` : ''}`;
}

function split(text: string): GitReference[] {
  if (GITHUB_PREFIX.test(text)) {
    const references = splitShorthand(text.replace(GITHUB_PREFIX, ''));
    if (references.length > 0) return references;
    throw refusal(text, 'it needs an owner and a repository');
  }
  return splitGitHubPage(text) ?? (LOOKS_LIKE_URL.test(text) ? [splitUrl(text)] : splitShorthand(text));
}

function splitShorthand(text: string): GitReference[] {
  const [, location = '', ref = ''] = /^([^@#]+)#(.*)$/s.exec(text) ?? [];
  const whole = splitAtSign(text);
  // A "#" can also be part of a folder's name, as in c#/api.
  const isRef = location !== '' && (whole.length === 0 || (!ref.includes('@') && !problemInRef(ref)));
  return isRef ? [...splitAtSign(location).map((reference) => ({ ...reference, ref })), ...whole] : whole;
}

function splitAtSign(text: string): GitReference[] {
  const [, owner, name, subpath = '', ref] = GITHUB_SHORTHAND.exec(text) ?? [];
  if (!owner || !name) return [];
  if (owner.startsWith('-') || name.startsWith('-')) throw refusal(text, 'a part of it starts with "-"');
  const bareName = name.replace(/\.git$/, '');
  if (/^\.*$/.test(bareName)) throw refusal(text, `"${name}" is not the name of a repository`);
  return [{ url: `https://github.com/${owner}/${bareName}.git`, subpath, ref }];
}

/** The address that a browser shows for a folder, or for the generator.json in it. */
function splitGitHubPage(text: string): GitReference[] | undefined {
  const [, user = '', name, rest = ''] = GITHUB_PAGE.exec(text) ?? [];
  if (!name) return undefined;
  const url = `https://${user}github.com/${name.replace(/\.git$/, '')}.git`;
  const parts = decoded(rest)
    .replace(/\/generator\.json$/, '')
    .split('/')
    .filter(Boolean);
  return parts
    .map((_, index) => ({ url, ref: parts.slice(0, index + 1).join('/'), subpath: parts.slice(index + 1).join('/') }))
    .filter(({ ref }, index) => index === 0 || !problemInRef(ref));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function splitUrl(text: string): GitReference {
  const hash = text.indexOf('#');
  const [location, ref] = hash < 0 ? [text, undefined] : [text.slice(0, hash), text.slice(hash + 1)];
  const slashes = location.indexOf('//', /^[\w+.-]+:\/\/+/.exec(location)?.[0].length ?? 0);
  if (slashes < 0) return { url: location, subpath: '', ref };
  return { url: location.slice(0, slashes), subpath: location.slice(slashes + 2), ref };
}

function cleanSubpath(subpath: string, text: string): string {
  const parts = withForwardSlashes(subpath)
    .split('/')
    .filter((part) => part !== '' && part !== '.');
  if (parts.includes('..')) throw refusal(text, 'its subpath holds "..", which could lead out of the repository');
  if (parts.some((part) => part.startsWith('-'))) throw refusal(text, 'a part of it starts with "-"');
  if (/\p{Cc}/u.test(subpath)) throw refusal(text, 'its subpath holds a control character');
  return parts.join('/');
}
