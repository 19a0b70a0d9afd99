import { toXoError, XoError } from '../../base/errors';
import { isObject, type JsonValue } from '../../base/json';
import { LIMITS, tooMuchText } from '../../base/limits';
import { joinCode } from '../../formats/js/snippet';
import { type ExactObject, mapExactStrings } from '../../formats/json/exact';
import { evaluateCondition } from '../../templates/expressions/expression';
import { renderCodeSegments } from '../../templates/handlebars/as-text';
import type { Data, RenderOptions } from '../../templates/handlebars/dialect';
import { manifestDialect } from '../../templates/handlebars/helpers';
import { render, renderPath } from '../../templates/handlebars/render';
import { describePlace, type FieldPath, type ManifestDocument } from './document';

/** Renders the fields of one action or prompt. An error in one is reported with that field's line. */
export class Fields {
  /** How much text has been rendered for this action. */
  renderedBytes = 0;

  constructor(
    private readonly document: ManifestDocument,
    private readonly item: FieldPath,
    readonly data: Data,
    readonly warn: (message: string) => void,
  ) {}

  place(field?: string): string {
    return describePlace(this.document, field ? [...this.item, field] : this.item);
  }

  options(field: string): RenderOptions & { place: () => string } {
    checkTimeWithoutPause();
    return { dialect: manifestDialect, file: this.document.file, place: () => this.place(field), warn: this.warn };
  }

  text(field: string, source: string): string {
    return this.counted(source.includes('{{') ? render(source, this.data, this.options(field)) : source);
  }

  /** JavaScript in which each `{{value}}` stays text, and only `{{{value}}}` adds code. */
  code(field: string, source: string): string {
    if (!source.includes('{{')) return this.counted(source);
    const segments = renderCodeSegments(source, this.data, this.options(field));
    try {
      return this.counted(joinCode(segments));
    } catch (error) {
      throw toXoError(error, this.place(field));
    }
  }

  /** Counts rendered text towards the limit for one run. A single folder of templates could pass that by far. */
  counted(text: string): string {
    this.renderedBytes += text.length;
    if (this.renderedBytes > LIMITS.renderedBytes) throw tooMuchText();
    return text;
  }

  /** For a field that would mean "anywhere" if it was empty. */
  nonEmpty(field: string, source: string, text = this.text(field, source)): string {
    if (text !== '') return text;
    throw new XoError('INVALID_TEMPLATE', `"${field}" is left empty by ${source}.`, {
      place: this.place(field),
      hint: 'Give that name a value, or skip the action with "if".',
    });
  }

  path(field: string, source: string): string {
    const path = this.counted(renderPath(source, this.data, this.options(field)));
    const hint = hintAbout(path);
    if (!hint) return path;
    throw new XoError('INVALID_TARGET', `${JSON.stringify(path)} can't be used as "${field}".`, {
      place: this.place(field),
      hint,
    });
  }

  /** The files that an edit's `target` names. */
  targets(target: string | string[]): string[] {
    return [target].flat().map((source) => this.file('target', source));
  }

  private file(field: string, source: string): string {
    const path = this.path(field, source);
    if (!path.endsWith('/')) return path;
    throw new XoError('INVALID_TARGET', `${path} names a folder, where a file is needed.`, {
      place: this.place(field),
      hint: "End the path with the file's name.",
    });
  }

  holds(field: string, condition: string | undefined): boolean {
    return condition === undefined || evaluateCondition(condition, this.data, this.options(field));
  }

  /** Renders a field that holds an object, as `json` does, and keeps its long numbers and the order of its keys. */
  exact(field: string): ExactObject {
    const written = this.document.exactAt([...this.item, field]) ?? new Map();
    return mapExactStrings(written, (source) => this.text(field, source)) as ExactObject;
  }

  /** Renders every string in a value, keys too. */
  json<T extends JsonValue>(field: string, value: T): T {
    return mapStrings(value, (source) => this.text(field, source)) as T;
  }
}

let busySince: number | undefined;

/**
 * Each template and expression has a time limit. This one is for many in a row, between which Ctrl-C is not seen.
 * The clock restarts at every `await`, such as the pauses that `interruptCheck` makes between actions.
 */
function checkTimeWithoutPause(): void {
  if (busySince === undefined) {
    busySince = Date.now();
    // queueMicrotask does the same at many times the cost.
    void Promise.resolve().then(() => {
      busySince = undefined;
    });
  }
  if (Date.now() - busySince <= LIMITS.templateMilliseconds) return;
  throw new XoError(
    'LIMIT',
    `Its templates and expressions are together past the limit of ${LIMITS.templateMilliseconds / 1000} seconds.`,
    {
      hint: 'Simplify them, or do the work in a script action.',
    },
  );
}

/** What to do about a path that would make a file which nobody meant, and which is hard to remove. */
function hintAbout(path: string): string | undefined {
  if (path.startsWith('~/')) return 'The home folder is outside the project. For a folder named ~, write ./~ instead.';
  // The same characters as \p{Cc}, which is slow to compile.
  if (!/[^ -~\xa0-\uffff]/.test(path)) return undefined;
  return 'It holds a control character. In JSON, write each backslash of a path twice, or use /.';
}

export function mapStrings(value: JsonValue, change: (text: string) => string): JsonValue {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [change(key), mapStrings(item, change)]));
}
