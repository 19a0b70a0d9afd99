import type { Call } from './syntax';

/** A piece of rendered text, and where it came from. */
export interface OutputPart {
  text: string;
  /** `splice` is a value in triple braces; `empty-block` marks where a block gave nothing. */
  from: 'author' | 'value' | 'splice' | 'empty-block';
  /** The value behind the text, when it is a list. */
  items?: unknown[] | undefined;
  /** The tag that gave the value. */
  call?: Call | undefined;
}

/** Rendered text. Its parts are kept only for callers that must tell answers from the author's text. */
export class Output {
  text = '';
  readonly parts: OutputPart[] = [];

  constructor(readonly keepsParts: boolean) {}

  write(text: string, from: OutputPart['from'], value?: unknown, call?: Call): void {
    this.text += text;
    if (this.keepsParts) this.parts.push({ text, from, items: Array.isArray(value) ? value : undefined, call });
  }

  /**
   * Writes what a block's helper returned. Helpers deal in plain strings, so the bodies that it rendered are looked
   * for in the result, also trimmed or in another letter case. The rest may hold an answer, and counts as a value.
   */
  writeBlock(result: string, bodies: Output[]): void {
    let at = 0;
    let folded: string | undefined;
    for (const body of bodies) {
      let [skipped, { length }, start] = [0, body.text, result.indexOf(body.text, at)];
      if (start < 0) {
        folded ??= foldCase(result);
        const core = body.text.trim();
        [skipped, length, start] = [body.text.indexOf(core), core.length, folded.indexOf(foldCase(core), at)];
      }
      if (start < 0) continue;
      if (start > at) this.write(result.slice(at, start), 'value');
      at = start + length;
      this.writeLike(result.slice(start, at), body.parts, skipped);
    }
    if (at < result.length) this.write(result.slice(at), 'value');
    if (result === '') this.write('', 'empty-block');
  }

  /** Writes a partial's output with `indent` in front of each line. */
  writeIndented(partial: Output, indent: string): void {
    let startsLine = true;
    for (const part of this.keepsParts ? partial.parts : [{ text: partial.text, from: 'author' } as OutputPart]) {
      if (part.text !== '' && startsLine) this.write(indent, 'author');
      this.write(part.text.replace(/\n(?!$)/g, `\n${indent}`), part.from, part.items, part.call);
      if (part.text !== '') startsLine = part.text.endsWith('\n');
    }
  }

  /** Writes `text`, cut where `parts` are cut once `skipped` characters are taken off their start. */
  private writeLike(text: string, parts: OutputPart[], skipped: number): void {
    let at = -skipped;
    for (const part of parts) {
      this.write(text.slice(Math.max(at, 0), Math.max(at + part.text.length, 0)), part.from, part.items, part.call);
      at += part.text.length;
    }
  }
}

// ASCII only, so that no character changes its length.
function foldCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#x27;',
  '`': '&#x60;',
  '=': '&#x3D;',
};

export function toText(value: unknown): string {
  // biome-ignore lint/style/useTemplate: like Handlebars, `+` asks an object for valueOf before toString.
  return typeof value === 'string' ? value : '' + (value ?? '');
}

export function toHtml(value: unknown): string {
  const isSafeString = typeof value === 'object' && value && 'toHTML' in value && typeof value.toHTML === 'function';
  if (isSafeString) return toText((value as { toHTML(): unknown }).toHTML());
  const text = toText(value);
  return /[&<>"'`=]/.test(text) ? text.replace(/[&<>"'`=]/g, (character) => ENTITIES[character] ?? character) : text;
}
