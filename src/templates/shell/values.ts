import type { Template } from '../handlebars/template';

/** Marks a value's place in a command. No real command can hold it. */
export const SLOT = '\0';

export type Value = string | string[];

/** A command as the shell gets it, and as people are shown it. */
export interface CommandText {
  script: string;
  shown: string;
}

/** The author's shell syntax with a slot for each value, and the variables that carry those values. */
export class CommandDraft {
  readonly env: Record<string, string> = {};
  /** The offset of the last value in `syntax`. */
  readonly lastSlot: number;
  private readonly names = new Map<string, string>();
  private taken = 0;

  constructor(
    readonly template: Template,
    readonly syntax: string,
    private readonly values: Value[],
  ) {
    this.lastSlot = syntax.lastIndexOf(SLOT);
  }

  nextValue(): Value {
    return this.values[this.taken++] ?? '';
  }

  /** The name of a variable that holds `text`. */
  variableFor(text: string): string {
    const name = this.names.get(text) ?? `XO_VALUE_${this.names.size + 1}`;
    this.names.set(text, name);
    this.env[name] = text;
    return name;
  }
}

export function asOneWord(value: Value): string {
  return typeof value === 'string' ? value : value.join(' ');
}

/** A value's words and the blanks between them, in order. A list item is one word whatever it holds. */
export function wordsOf(value: Value): { text: string; isBlank: boolean }[] {
  if (typeof value === 'string') {
    return (value.match(/[ \t\n]+|[^ \t\n]+/g) ?? []).map((text) => ({ text, isBlank: /^[ \t\n]/.test(text) }));
  }
  return value
    .flatMap((text) => [
      { text: ' ', isBlank: true },
      { text, isBlank: false },
    ])
    .slice(1);
}
