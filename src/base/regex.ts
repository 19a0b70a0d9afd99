import { Script } from 'node:vm';
import { messageOf, XoError } from './errors';
import { LIMITS } from './limits';

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replaceAll('-', '\\x2d');
}

export function compileRegex(source: string, flags = ''): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    const reason = messageOf(error).replace(/^Invalid regular expression: \/.*\/\w*: /s, '');
    throw new XoError('INVALID_REGEX', `/${source}/${flags} is not a valid regex: ${reason}.`, {
      hint: 'Put a backslash (two, in JSON) before each of ( ) [ ] { } . * + ? that is meant as text.',
    });
  }
}

/** Runs `work`, which uses `regex`, and stops it at the time limit. Only `vm` can interrupt a running regex. */
export function withRegexTimeLimit<T>(regex: RegExp, work: () => T): T {
  try {
    return new Script('work()').runInNewContext({ work }, { timeout: LIMITS.regexMilliseconds });
  } catch (error) {
    if ((error as { code?: unknown } | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new XoError('LIMIT', `The regex ${regex} ran past the limit of 5 seconds.`, {
      hint: 'Simplify it. A repeat inside a repeat is the usual cause.',
    });
  }
}

export function testRegex(source: string, text: string): boolean {
  const regex = compileRegex(source);
  return withRegexTimeLimit(regex, () => regex.test(text));
}
