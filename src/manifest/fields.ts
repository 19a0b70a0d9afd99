import { isRecord, type JsonValue } from '../base/json';
import { evaluateCondition } from '../templates/condition';
import type { Data, RenderOptions } from '../templates/dialect';
import { manifestDialect } from '../templates/helpers';
import { render, renderPath } from '../templates/render';
import { describePlace, type FieldPath, type ManifestDocument } from './document';

/** Renders the fields of one action or prompt. A fault in one is reported with that field's line. */
export class Fields {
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
    return { dialect: manifestDialect, file: this.document.file, place: () => this.place(field), warn: this.warn };
  }

  text(field: string, source: string): string {
    return source.includes('{{') ? render(source, this.data, this.options(field)) : source;
  }

  path(field: string, source: string): string {
    return renderPath(source, this.data, this.options(field));
  }

  holds(field: string, condition: string | undefined): boolean {
    return condition === undefined || evaluateCondition(condition, this.data, this.options(field));
  }

  /** Renders every string in a value, keys too. */
  json<T extends JsonValue>(field: string, value: T): T {
    return mapStrings(value, (source) => this.text(field, source)) as T;
  }
}

export function mapStrings(value: JsonValue, change: (text: string) => string): JsonValue {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [change(key), mapStrings(item, change)]));
}
