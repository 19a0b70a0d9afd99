// The two parts of sh's grammar that decide where quoting ends, and that single characters do not show.

export interface HereDocument {
  delimiter: string;
  isQuoted: boolean;
  stripsTabs: boolean;
  /** Where the delimiter stands in the script that is being written. */
  index: number;
}

const DELIMITER = /(?:'[^']*'|"[^"]*"|\\[^\n]|[^ \t\n;&|<>()'"\\])*/y;
const BEFORE_A_COMMAND = new Set('! { } do done elif else esac fi if then until while'.split(' '));

/** The word after `<<`. It has no `delimiter` if it holds a value, or anything that shells unquote differently. */
export function readDelimiter(text: string, at: number): { written: string; delimiter: string | undefined } {
  DELIMITER.lastIndex = at;
  const written = DELIMITER.exec(text)?.[0] ?? '';
  const isWhole = !/['"\\(]/.test(text.charAt(at + written.length));
  const isPlain = isWhole && written !== '' && !/[\0\n`]|\$['"{]|".*\\/.test(written);
  return { written, delimiter: isPlain ? written.replace(/'([^']*)'|"([^"]*)"|\\(.)/gs, '$1$2$3') : undefined };
}

/** Where the text of a here-document ends, and the length of the line that closes it. */
export function findDocumentEnd(
  text: string,
  start: number,
  { delimiter, isQuoted, stripsTabs }: HereDocument,
): { end: number; closerLength: number; isCertain: boolean } {
  let isCertain = true;
  /** The lines before this one that end in a backslash, joined. */
  let continued: string | undefined;
  for (let at = start; at < text.length; ) {
    const lineEnd = text.indexOf('\n', at);
    const written = text.slice(at, lineEnd < 0 ? text.length : lineEnd);
    const line = stripsTabs ? written.replace(/^\t+/, '') : written;
    if (line === delimiter)
      return { end: at, closerLength: written.length, isCertain: isCertain && continued === undefined };
    const joined = (continued ?? '') + line;
    // bash also ends the text at a delimiter that is split over lines, or that the `)` of a `$(…)` follows.
    if (joined === delimiter || (line.startsWith(delimiter) && /^[ \t]*\)/.test(line.slice(delimiter.length))))
      isCertain = false;
    continued = !isQuoted && line.replaceAll('\\\\', '').endsWith('\\') ? joined.slice(0, -1) : undefined;
    at += written.length + 1;
  }
  return { end: text.length, closerLength: 0, isCertain };
}

/** Follows `case` statements, because a pattern ends in a parenthesis that does not close `$(`. */
export class CaseTracker {
  /** What each open `case` expects next, the innermost last. */
  private readonly open: ('subject' | 'in' | 'pattern-or-esac' | 'pattern' | 'commands')[] = [];
  private startsCommand = true;
  private previousWord = '';

  /** Returns false where it can't tell whether the word is the keyword `case`. */
  word(word: string): boolean {
    const { open, startsCommand, previousWord } = this;
    const state = open.at(-1);
    this.previousWord = word;
    this.startsCommand = startsCommand && BEFORE_A_COMMAND.has(word);
    if (state === 'subject') this.expect('in');
    else if (state === 'in') this.expect('pattern-or-esac');
    else if (word === 'esac' && (state === 'pattern-or-esac' || (state === 'commands' && startsCommand))) {
      open.pop();
      this.startsCommand = true;
    } else if (state === 'pattern-or-esac' || state === 'pattern') this.expect('pattern');
    else if (word === 'case' && startsCommand) open.push('subject');
    // `for a do case` and bash's `function f { case` start a command, and `echo do case` does not.
    else if (word === 'case') return !['do', '{', 'time', 'coproc'].includes(previousWord);
    return true;
  }

  /** Returns whether the operator belongs to a pattern. */
  operator(operator: string): boolean {
    const state = this.open.at(-1);
    const isInPattern = state === 'pattern-or-esac' || state === 'pattern';
    this.startsCommand = !/^[<>]/.test(operator);
    if (isInPattern && operator !== '\n') this.expect(operator === ')' ? 'commands' : 'pattern');
    else if (state === 'commands' && /^;[;&]/.test(operator)) this.expect('pattern-or-esac');
    return isInPattern;
  }

  private expect(state: (typeof this.open)[number]): void {
    this.open[this.open.length - 1] = state;
  }
}
