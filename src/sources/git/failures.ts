import { XoError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { withoutCredentials } from './credentials';
import type { GitResult } from './process';
import { looksLikeCommit } from './repository';

const NEEDS_LOGIN =
  /could not read (?:username|password)|authentication failed|permission denied[ ,][(p ]|access denied|error: 40[13]/i;
const UNKNOWN_HOST_KEY = /host key verification failed/i;
const NO_REPOSITORY =
  /repository.* not (?:found|exist)|not (?:appear to be )?a git repo|could not be found|error: 4(?:04|10)|not valid: /i;
const NOT_OFFERED = /couldn't find remote ref|not our ref|unadvertised object|not support shallow/i;
const TIMED_OUT = /operation too slow|timed out/i;
const UNREACHABLE =
  /unable to access|could not resolve|connection (?:refused|reset|closed)|unreachable|no route to host|ssh: connect/i;
const CUT_OFF = /early EOF|unexpected disconnect|hung up unexpectedly|RPC failed/i;
const DISK_FULL = /no space left|quota exceeded/i;
const SHOWN_REFS = 8;

/** Whether git failed for want of a password, a passphrase or a yes to a host key. */
export function needsAnswers({ outcome, stderr }: GitResult): boolean {
  return outcome === 'failed' && (NEEDS_LOGIN.test(stderr) || UNKNOWN_HOST_KEY.test(stderr));
}

/** Why talking to the remote at `url` failed. */
export function remoteFailure(url: string, { outcome, stderr }: GitResult, silenceMilliseconds: number): XoError {
  const remote = withoutCredentials(url);
  const reason = reasonIn(stderr);
  if (outcome === 'silent' || TIMED_OUT.test(stderr)) {
    const detail = outcome === 'silent' ? `within ${silenceMilliseconds / 1000} s` : `in time (${reason})`;
    return new XoError('NETWORK', `${remote} did not answer ${detail}.`, {
      hint: 'Check your connection, VPN and proxy. To wait longer, set XO_GIT_TIMEOUT to a number of seconds.',
    });
  }
  if (NOT_OFFERED.test(stderr) || DISK_FULL.test(stderr)) return gitFailure(url, stderr);
  if (UNKNOWN_HOST_KEY.test(stderr)) {
    return new XoError('REPOSITORY_NOT_FOUND', `No access to ${remote}: ssh could not verify the host's key.`, {
      hint: `Run "git ls-remote ${remote}" in a terminal, and check the key that ssh shows.`,
    });
  }
  if (NEEDS_LOGIN.test(stderr) || NO_REPOSITORY.test(stderr)) {
    // Hosts ask for a login whether a repository is private or absent, so the two can't be told apart.
    return new XoError('REPOSITORY_NOT_FOUND', `There is no repository at ${remote}, or you have no access to it.`, {
      hint: `Check the spelling. If it is private, sign in so that "git ls-remote ${remote}" works with no questions.`,
      cause: new Error(reason),
    });
  }
  if (UNREACHABLE.test(stderr) || CUT_OFF.test(stderr)) {
    return new XoError('NETWORK', `Could not reach ${remote} (${reason}).`, {
      hint: 'Check the address, your network connection and your proxy, then try again.',
    });
  }
  return gitFailure(url, stderr);
}

export function gitFailure(url: string, stderr: string): XoError {
  const remote = withoutCredentials(url);
  return new XoError('GIT_FAILED', `git could not fetch ${remote} (${reasonIn(stderr)}).`, {
    hint: `See whether "git clone ${remote}" works, and fix what it reports.`,
  });
}

/** `names` are the branches and tags that the remote does have. */
export function refNotFound(url: string, ref: string | undefined, names: string[]): XoError {
  const remote = withoutCredentials(url);
  const more = names.length > SHOWN_REFS ? ` and ${names.length - SHOWN_REFS} more` : '';
  const choices = names.length > 0 ? `It has ${names.slice(0, SHOWN_REFS).join(', ')}${more}.` : 'It is empty.';
  if (ref === undefined) {
    return new XoError('REF_NOT_FOUND', `${remote} has no default branch.`, {
      hint: `${choices} Name a branch or tag in the reference, or push the generator first.`,
    });
  }
  const kinds = looksLikeCommit(ref) ? 'branch, tag or single commit' : 'branch or tag';
  return new XoError('REF_NOT_FOUND', `${remote} has no ${kinds} "${ref}".`, {
    hint: `${didYouMean(ref, names)}${choices}`,
  });
}

/** The remote answered, and does not have the commit. Unlike a network error, trying again won't help. */
export class CommitNotFoundError extends XoError {
  constructor(url: string, commit: string) {
    super('REF_NOT_FOUND', `${withoutCredentials(url)} has no commit ${commit}.`, {
      hint: 'Check the hash. If the history was rewritten, ask the author to push that commit again under a tag.',
    });
  }
}

export function nothingCached(label: string): XoError {
  return new XoError('NETWORK', `${label} is not in the cache, and xo is offline.`, {
    hint: 'Run this once without --offline to fetch it.',
  });
}

// The first complaint is the cause; git follows it with general advice.
function reasonIn(stderr: string): string {
  const lines = withoutCredentials(stderr)
    .split(/[\r\n]+/)
    .map((line) => line.replace(/\p{Cc}/gu, '').trim())
    .filter(Boolean);
  const line = lines.find((text) => /^(?:fatal|error|ssh):/i.test(text)) ?? lines.at(-1) ?? 'git gave no reason';
  return line.replace(/^(?:fatal|error): (?:unable to access '.*?': )?/i, '').replace(/\.$/, '');
}
