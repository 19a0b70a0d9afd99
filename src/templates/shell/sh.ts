import { LIMITS, nestedTooDeep } from '../../base/limits';
import { type Context, quoteValue } from './sh-quoting';
import { CaseTracker, findDocumentEnd, type HereDocument, readDelimiter } from './sh-syntax';
import { type CommandDraft, type CommandText, SLOT } from './values';

const OPERATOR = /;;&?|;&|<<<|<<-?|[<>][&|]?|[;&|()]/y;
const WORD_END = ' \t\n;&|<>()';
/** The start of the forms of `${…}` that POSIX has, up to the word in which a value may stand. */
const PARAMETER_WITH_WORD = /(?:\w+|[@*#?$!-])(?::?[-=?+]|##?|%%?)/y;
const SIMPLE_SINGLE_QUOTES = /'[^'"{}\\$`\0]*'/y;
const END_OF_TEXT = 'XO_END_OF_TEXT';

export function forSh(draft: CommandDraft): CommandText {
  const writer = new ShWriter(draft);
  writer.commands(false);
  return { script: writer.script.join(''), shown: writer.shown.join('') };
}

/**
 * Follows the author's quoting, to refer to each value in the way that is right where it stands. `sh` may be dash or
 * any version of bash, so a value in or after something that they read differently is refused.
 */
class ShWriter {
  readonly script: string[] = [];
  readonly shown: string[] = [];
  private at = 0;
  private depth = 0;
  /** The command, cut off at the end of the backquotes or here-document that is being read. */
  private text: string;

  constructor(private readonly draft: CommandDraft) {
    this.text = draft.syntax;
  }

  /** Reads commands to the end of the text or, in `$(…)`, to its closing parenthesis. */
  commands(isSubstitution: boolean): void {
    const documents: HereDocument[] = [];
    const cases = new CaseTracker();
    let parentheses = 0;
    while (this.at < this.text.length) {
      const character = this.text[this.at];
      const operator = this.match(OPERATOR);
      if (character === ' ' || character === '\t') this.copy(1);
      else if (this.sees('\\\n')) this.lineContinuation();
      else if (character === '#') this.until('\n', 'comment');
      else if (character === '\n') {
        this.copy(1);
        cases.operator('\n');
        for (const document of documents.splice(0)) this.documentBody(document);
      } else if (operator === undefined) {
        if (!cases.word(this.word()) && isSubstitution) this.refuseFrom(this.at, 'a `case` in this position');
      } else if (operator === '<<' || operator === '<<-') documents.push(this.openDocument(operator));
      else if (this.sees('((')) this.arithmetic('((');
      else {
        const isInPattern = cases.operator(operator);
        if (operator === '(' && !isInPattern) parentheses++;
        if (operator === ')' && !isInPattern && --parentheses < 0 && isSubstitution) break;
        this.copy(operator.length);
      }
    }
    if (documents.length > 0) this.refuseFrom(this.at, 'a here-document whose text is outside its $(…) or backquotes');
  }

  private word(): string {
    const start = this.at;
    while (this.at < this.text.length && !WORD_END.includes(this.text.charAt(this.at))) this.step('bare');
    const word = this.text.slice(start, this.at).replaceAll('\\\n', '');
    // bash evaluates an index as arithmetic, which can run commands.
    if (/^\w+\[[^\]\0]*\0/.test(word) && /\]\+?=/.test(word)) this.refuseFrom(start, 'an array index');
    return word;
  }

  private until(closers: string, context: Context): void {
    while (this.at < this.text.length && !closers.includes(this.text.charAt(this.at))) this.step(context);
  }

  /** Takes one character, or one whole construct that starts with it. */
  private step(context: Context): void {
    const [character, next] = [this.text[this.at], this.text[this.at + 1]];
    if (character === SLOT) this.value(context);
    else if (context === 'single' || context === 'comment') this.copy(1);
    // Left alone, these two would change the meaning of the reference after them.
    else if ((character === '\\' || character === '$') && next === SLOT) this.write(`\\${character}`, 1);
    else if (character === '\\' && next === '\n') this.lineContinuation();
    else if (character === '\\') this.copy(2);
    else if (character === '$') this.expansion(context);
    else if (character === '`') this.backquotes();
    else if (character === '"' || character === "'") this.quote(character, context);
    else this.copy(1);
  }

  private quote(character: string, context: Context): void {
    if (context === 'double' || context === 'document') this.copy(1);
    else if (context === 'arithmetic') {
      this.refuseFrom(this.at, 'a quote inside arithmetic');
      this.copy(1);
    } else if (character === '"') this.enclosed('"', '"', () => this.until('"', 'double'));
    else if (context !== 'quoted-parameter') this.enclosed("'", "'", () => this.until("'", 'single'));
    else {
      // Shells disagree on whether these quote, which matters only if there is syntax between them.
      const simple = this.match(SIMPLE_SINGLE_QUOTES);
      if (!simple) this.refuseFrom(this.at, 'a single quote inside "${…}"');
      this.copy(simple?.length ?? 1);
    }
  }

  private lineContinuation(): void {
    if (/[$<(;]/.test(this.text.charAt(this.at - 1)) && /[^ \t]/.test(this.text.charAt(this.at + 2))) {
      this.refuseFrom(this.at, 'a backslash and line break in the middle of an operator');
    }
    this.copy(2);
  }

  private expansion(context: Context): void {
    if (this.sees('$((')) this.arithmetic('$((');
    else if (this.sees('$(')) this.enclosed('$(', ')', () => this.commands(true));
    else if (this.sees('${')) this.enclosed('${', '}', () => this.parameter(context));
    else if (this.sees('$$') && this.text[this.at + 2] !== SLOT) this.copy(2);
    else {
      // dash has neither of these forms.
      if (this.match(/\$\[[^\]\0]*[\0[]/y)) this.refuseFrom(this.at, '$[…]');
      const isUnquoted = context === 'bare' || context === 'parameter';
      if (isUnquoted && this.match(/\$'(?:[^'\\\0]|\\[^'\0])*(?:\\?\0|\\')/y)) this.refuseFrom(this.at, "$'…'");
      this.copy(1);
    }
  }

  private parameter(outer: Context): void {
    const start = this.at;
    const head = this.match(PARAMETER_WITH_WORD);
    const isUnquoted = outer === 'bare' || outer === 'parameter';
    this.copy(head?.length ?? 0);
    this.until('}', outer === 'arithmetic' ? outer : isUnquoted ? 'parameter' : 'quoted-parameter');
    if (!this.text.slice(start, this.at).includes(SLOT)) return;
    // bash evaluates the offset in `${a:1}` and the index in `${a[1]}` as arithmetic.
    if (head === undefined) this.refuseFrom(start, 'this form of ${…}');
    // In a here-document dash takes even a quoted value for a pattern.
    if (outer === 'document' && /[#%]$/.test(head ?? '')) this.refuseFrom(start, 'a pattern in a here-document');
  }

  private arithmetic(opener: string): void {
    const inside = (): void => {
      for (this.until('()', 'arithmetic'); this.sees('('); this.until('()', 'arithmetic')) {
        this.enclosed('(', ')', inside);
      }
    };
    this.enclosed(opener, '))', inside);
  }

  private backquotes(): void {
    const start = this.at;
    let end = start + 1;
    while (end < this.text.length && this.text[end] !== '`') end += this.text[end] === '\\' ? 2 : 1;
    const inside = this.text.slice(start + 1, end);
    // The shell removes one level of backslashes before it reads the inside, also those that xo would add.
    if (inside.includes(SLOT) && /\\[$`\\"\n\0]|\$\0|<</.test(inside)) {
      this.refuseFrom(start, 'backquotes that hold escapes or a here-document');
    }
    this.enclosed('`', '`', () => {
      if (inside.includes(SLOT)) this.upTo(end, () => this.commands(false));
      else this.copy(inside.length);
    });
  }

  private enclosed(opener: string, closer: string, readInside: () => void): void {
    if (++this.depth > LIMITS.nesting) throw nestedTooDeep('This command', this.draft.template.placeOf(0));
    const start = this.at;
    this.copy(opener.length);
    readInside();
    if (this.sees(closer)) this.copy(closer.length);
    else this.refuseFrom(start, `a ${opener} that has no matching ${closer}`);
    this.depth--;
  }

  private upTo(end: number, read: () => void): void {
    const { text } = this;
    this.text = text.slice(0, end);
    read();
    this.text = text;
  }

  private openDocument(operator: string): HereDocument {
    this.copy(operator.length);
    this.copy(this.match(/[ \t]*/y)?.length ?? 0);
    const { written, delimiter } = readDelimiter(this.text, this.at);
    if (delimiter === undefined) this.refuseFrom(this.at, 'a here-document whose end is not a plain word');
    const index = this.script.length;
    this.copy(written.length);
    return { delimiter: delimiter ?? written, isQuoted: delimiter !== written, stripsTabs: operator === '<<-', index };
  }

  private documentBody(document: HereDocument): void {
    const { end, closerLength, isCertain } = findDocumentEnd(this.text, this.at, document);
    if (!isCertain) this.refuseFrom(this.at, 'a here-document whose end shells disagree on');
    const body = this.text.slice(this.at, end);
    if (!body.includes(SLOT)) this.copy(body.length + closerLength);
    else if (!document.isQuoted) {
      this.upTo(end, () => this.until('', 'document'));
      this.copy(closerLength);
    } else {
      // A quoted here-document expands nothing, so it becomes an unquoted one with the author's text escaped.
      if (body.includes(END_OF_TEXT)) this.refuseFrom(this.at, `a here-document that holds ${END_OF_TEXT}`);
      this.script[document.index] = END_OF_TEXT;
      while (this.at < end) {
        if (this.sees(SLOT)) this.value('document');
        else this.write(this.text.charAt(this.at).replace(/[\\$`]/, '\\$&'), 1);
      }
      if (end < this.text.length) this.write(END_OF_TEXT, closerLength);
    }
  }

  /** The quoting is not certain from `offset` on, which matters only if a value stands there. */
  private refuseFrom(offset: number, construct: string): void {
    if (offset > this.draft.lastSlot) return;
    throw this.draft.template.error(
      0,
      `This command has a value in or after ${construct}, where xo can't be sure that it stays text.`,
      'Write that part more simply, or use a script action, which gets every answer in XO_CONTEXT.',
    );
  }

  private value(context: Context): void {
    const { script, shown } = quoteValue(this.draft, context);
    this.write(script, 1, shown);
  }

  private sees(token: string): boolean {
    return this.text.startsWith(token, this.at);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  private copy(length: number): void {
    this.write(this.text.slice(this.at, this.at + length), length);
  }

  private write(script: string, length: number, shown = this.text.slice(this.at, this.at + length)): void {
    this.script.push(script);
    this.shown.push(shown);
    this.at = Math.min(this.at + length, this.text.length);
  }
}
