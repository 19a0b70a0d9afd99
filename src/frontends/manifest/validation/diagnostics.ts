import { toXoError } from '../../../base/errors';
import type { TagWarning } from '../../../templates/handlebars/dialect';

const TAG = /^\{\{+~?(.*?)~?\}\}/s;
const BLOCK = /^\s*(?:[#^]|else\s)/;
const NAME = /^(?:\.\.\/|@)*[\p{L}_][\p{L}\p{N}_.-]*$/u;
const CALL_ON_WORDS = /^[\p{L}_][\p{L}\p{N}_-]*(?: [\p{L}_][\p{L}\p{N}_.-]*)+$/u;
const GO_KEYWORD = /^(?:end|break|continue)$|^(?:range|define|template|block) /;
const JSX_ATTRIBUTE = /<[A-Za-z].*\s[a-z]\w*=$/s;
const LOOK_BEHIND = 2000;

/** What a check has found wrong with one generator. */
export class Diagnostics {
  /** Each starts with its place. */
  readonly errors = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {}

  error(message: string): void {
    this.errors.add(message);
  }

  /** Notes something that was thrown, with its hint. */
  caught(error: unknown, place?: string): void {
    const { message, hint } = toXoError(error, place);
    this.error(`${message} ${hint}`);
  }

  attempt(check: () => unknown, place?: string): void {
    try {
      check();
    } catch (error) {
      this.caught(error, place);
    }
  }

  /** A tag that a run would warn of is an error here, unless it plainly belongs to another language. */
  tagWarning(warning: TagWarning): void {
    if (isLikelyTypo(warning)) this.error(warning.message);
    else this.warn(warning.message);
  }
}

function isLikelyTypo({ source, offset, isNearKnownName }: TagWarning): boolean {
  const inside = TAG.exec(source.slice(offset))?.[1] ?? '';
  const words = inside.trim();
  if (BLOCK.test(inside)) return true;
  if (GO_KEYWORD.test(words)) return false;
  // `animate={{ opacity }}` is an object, but `label={{titel}}` was meant as a tag.
  const isAttribute = JSX_ATTRIBUTE.test(source.slice(Math.max(0, offset - LOOK_BEHIND), offset));
  if (isAttribute) return isNearKnownName && words === inside;
  // Vue, Jinja and Go leave a space inside the braces, as in `{{ a or b }}`.
  return NAME.test(words) || CALL_ON_WORDS.test(inside);
}
