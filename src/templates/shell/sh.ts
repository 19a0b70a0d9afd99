import { LIMITS, nestedTooDeep } from '../../base/limits';
import { type Context, spell } from './sh-quoting';
import { type CommandDraft, SLOT, type Spelling } from './values';

interface HereDocument {
  delimiter: string;
  isQuoted: boolean;
  stripsTabs: boolean;
  /** Where the delimiter stands in the script that is being written. */
  index: number;
}

const HERE_DOCUMENT = /<<(-?)[ \t]*((?:'[^']*'|"[^"]*"|\\.|[^\s;&|<>()'"\\])+)/y;
const CASE_KEYWORD = /(?:case(?=\s)|esac\b)/y;

export function forSh(draft: CommandDraft): Spelling {
  const writer = new ShWriter(draft);
  writer.commands();
  return { script: writer.script.join(''), shown: writer.shown.join('') };
}

/** Follows the author's quoting, to refer to each value in the way that is right where it stands. */
class ShWriter {
  readonly script: string[] = [];
  readonly shown: string[] = [];
  private at = 0;
  private depth = 0;
  private readonly text: string;

  constructor(private readonly draft: CommandDraft) {
    this.text = draft.syntax;
  }

  commands(closer?: string): void {
    const documents: HereDocument[] = [];
    let [parentheses, cases] = [0, 0];
    const start = this.at;
    while (this.at < this.text.length) {
      const character = this.text[this.at];
      // The pattern of a `case` ends in a parenthesis that closes nothing.
      if (character === closer && (closer === '`' || (parentheses === 0 && cases === 0))) return;
      const before = this.text.slice(Math.max(start, this.at - 20), this.at);
      const keyword = /(?:^|[\n;&|({]|\b(?:then|do|else))\s*$/.test(before) ? this.match(CASE_KEYWORD)?.[0] : undefined;
      if (keyword) cases = Math.max(0, cases + (keyword === 'case' ? 1 : -1));
      if (character === '(') parentheses++;
      if (character === ')' && parentheses > 0) parentheses--;

      if (character === '#' && /(?:^|[\s;&|(])$/.test(before)) this.until(closer === '`' ? '\n`' : '\n', 'comment');
      else if (character === "'") this.enclosed(1, () => this.until("'", 'single'));
      else if (this.text.startsWith('<<<', this.at)) this.copy(3);
      else if (!this.openDocument(documents)) this.step('bare');
      if (character === '\n') for (const document of documents.splice(0)) this.documentBody(document);
    }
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
    else if (character === '\\' || (character === '$' && next === '$' && this.text[this.at + 2] !== SLOT)) this.copy(2);
    else if (character === '`') this.enclosed(1, () => this.commands('`'));
    else if (this.text.startsWith('$((', this.at)) this.enclosed(2, () => this.arithmetic());
    else if (character === '$' && next === '(') this.enclosed(2, () => this.commands(')'));
    else if (character === '$' && next === '{') this.enclosed(2, () => this.parameter(context));
    else if (character === '"' && context !== 'document') this.enclosed(1, () => this.until('"', 'double'));
    else this.copy(1);
  }

  private parameter(outer: Context): void {
    for (
      this.until(outer === 'bare' ? "}'" : '}', 'parameter');
      this.text[this.at] === "'";
      this.until("}'", 'parameter')
    ) {
      this.enclosed(1, () => this.until("'", 'single'));
    }
  }

  private arithmetic(): void {
    for (this.until('()', 'arithmetic'); this.text[this.at] === '('; this.until('()', 'arithmetic')) {
      this.enclosed(1, () => this.arithmetic());
    }
  }

  private enclosed(openerLength: number, inside: () => void): void {
    if (++this.depth > LIMITS.nesting) throw nestedTooDeep('This command', this.draft.template.placeOf(0));
    this.copy(openerLength);
    inside();
    this.copy(1);
    this.depth--;
  }

  private openDocument(documents: HereDocument[]): boolean {
    const [whole, dash, word] = this.match(HERE_DOCUMENT) ?? [];
    if (whole === undefined || word === undefined) return false;
    if (word.includes(SLOT)) {
      throw this.draft.template.error(
        0,
        "A value can't name the end of a here-document.",
        'Use a fixed word, such as EOF.',
      );
    }
    this.copy(whole.length - word.length);
    const delimiter = word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, '$1$2$3');
    documents.push({ delimiter, isQuoted: delimiter !== word, stripsTabs: dash === '-', index: this.script.length });
    this.copy(word.length);
    return true;
  }

  private documentBody({ delimiter, isQuoted, stripsTabs, index }: HereDocument): void {
    const lines = this.text.slice(this.at).split('\n');
    const last = lines.findIndex((line) => (stripsTabs ? line.replace(/^\t+/, '') : line) === delimiter);
    const body = last < 0 ? lines.join('\n') : lines.slice(0, last).reduce((text, line) => `${text}${line}\n`, '');
    const end = this.at + body.length;
    const closerLength = lines[last]?.length ?? 0;
    if (!isQuoted) while (this.at < end) this.step('document');
    else if (!body.includes(SLOT)) this.copy(body.length);
    else {
      // A quoted here-document expands nothing, so it becomes an unquoted one with the author's text escaped.
      this.script[index] = 'XO_END_OF_TEXT';
      while (this.at < end) {
        if (this.text[this.at] === SLOT) this.value('document');
        else this.write(this.text.charAt(this.at).replace(/[\\$`]/, '\\$&'), 1);
      }
      if (last >= 0) this.write('XO_END_OF_TEXT', closerLength);
      return;
    }
    if (this.at === end) this.copy(closerLength);
  }

  private value(context: Context): void {
    const { script, shown } = spell(this.draft, context);
    this.write(script, 1, shown);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  private copy(length: number): void {
    this.write(this.text.slice(this.at, this.at + length), length);
  }

  private write(script: string, length: number, shown = this.text.slice(this.at, this.at + length)): void {
    this.script.push(script);
    this.shown.push(shown);
    this.at += length;
  }
}
