import { XoError } from '../../base/errors';
import { lineAt } from '../../base/lines';
import { type Dialect, type DialectRules, type RenderOptions, rulesOf } from './dialect';
import type { Statement } from './syntax';

/** What the rendered text is for. */
export type TextUse = 'content' | 'path' | 'command';

export const ESCAPE_HINT = 'To keep braces as text, write \\{{.';

const MOST_WARNINGS = 100;
const LONGEST_QUOTE = 80;

/** One text being rendered or checked, and the way to say what is wrong with it. */
export class Template {
  readonly dialect: Dialect;
  readonly rules: DialectRules;
  /** Whether a name that is not known is an error rather than a warning. */
  readonly isStrict: boolean;
  private warnedAt: Set<number> | undefined;
  // Lines are counted on from the last place, so that many warnings do not each read a large file from its start.
  private countedTo = 0;
  private linesBefore = 0;

  constructor(
    readonly source: string,
    readonly options: RenderOptions,
    readonly use: TextUse,
  ) {
    this.dialect = options.dialect;
    this.rules = rulesOf(options.dialect);
    this.isStrict = this.rules.checksNames && use !== 'content';
  }

  placeOf(offset: number): string {
    if (this.options.place) return this.options.place();
    if (offset < this.countedTo) [this.countedTo, this.linesBefore] = [0, 0];
    this.linesBefore += lineAt(this.source.slice(this.countedTo), offset - this.countedTo) - 1;
    this.countedTo = offset;
    const { file } = this.options;
    return `${typeof file === 'string' ? file : file()}:${this.linesBefore + 1}`;
  }

  written({ offset, tag }: Statement): string {
    return this.source.slice(offset, offset + tag.length);
  }

  /** A kept tag after its opening braces, as a template of its own, if there are more braces in it. */
  inside(node: Statement): Template | undefined {
    const written = this.written(node);
    if (!written.includes('{{', 2)) return undefined;
    const options = { ...this.options, place: () => this.placeOf(node.offset) };
    return new Template(written.slice(2), options, this.use);
  }

  /** A tag as a message shows it: on one line, and short. */
  quote(node: Statement): string {
    const written = this.written(node).replace(/\s+/g, ' ');
    return written.length > LONGEST_QUOTE ? `${written.slice(0, LONGEST_QUOTE)}…` : written;
  }

  error(offset: number, problem: string, hint: string, cause?: unknown): XoError {
    return new XoError('INVALID_TEMPLATE', problem, { hint, place: this.placeOf(offset), cause });
  }

  /**
   * Warns once for each tag, however often a loop passes it. Both texts are built only if they are shown.
   * `suggest` gives a "Did you mean" sentence for `message` to use, or nothing.
   */
  warn(offset: number, message: (suggestion: string) => string, suggest = (): string => ''): void {
    if (this.options.reporter) {
      const suggestion = suggest();
      const text = `${this.placeOf(offset)}: ${message(suggestion)}`;
      this.options.reporter.tagWarning({
        message: text,
        source: this.source,
        offset,
        isNearKnownName: suggestion !== '',
      });
      return;
    }
    this.warnedAt ??= new Set();
    if (this.warnedAt.has(offset) || this.warnedAt.size > MOST_WARNINGS) return;
    this.warnedAt.add(offset);
    const text = this.warnedAt.size > MOST_WARNINGS ? 'Warnings from here on are not shown.' : message(suggest());
    this.options.warn(`${this.placeOf(offset)}: ${text}`);
  }
}
