import { escapeRegex } from '../../base/regex';
import type { Data, RenderOptions } from './dialect';
import { interpret } from './interpreter';
import { Template } from './template';

export interface Segment {
  text: string;
  from: 'author' | 'value';
}

/** What `render` gives, cut into the author's text and the values. No segment is empty. */
export function renderSegments(source: string, data: Data, options: RenderOptions): Segment[] {
  const { parts } = interpret(new Template(source, options, 'content'), data, true);
  return merged(parts.map(({ text, from }) => ({ text, from: from === 'author' ? 'author' : 'value' })));
}

/**
 * Code, cut into what is to be parsed (the author's text and `{{{splices}}}`) and the `{{values}}` that must stay text.
 * Each value is a segment of its own, even an empty one.
 */
export function renderCodeSegments(
  source: string,
  data: Data,
  options: RenderOptions,
): { text: string; isValue: boolean }[] {
  const segments: { text: string; isValue: boolean }[] = [];
  for (const { text, from } of interpret(new Template(source, options, 'content'), data, true).parts) {
    const last = segments.at(-1);
    if (from === 'value') segments.push({ text, isValue: true });
    else if (last && !last.isValue) last.text += text;
    else if (text !== '') segments.push({ text, isValue: false });
  }
  return segments;
}

/** The source of a regex in which each value matches only itself. */
export function renderRegex(source: string, data: Data, options: RenderOptions): string {
  return joinQuoted(renderSegments(source, data, options), escapeRegex, endRegexText);
}

/** A string for `String.replace` in which the author's `$1` works and a value's does not. */
export function renderReplacement(source: string, data: Data, options: RenderOptions): string {
  return toReplacement(renderSegments(source, data, options));
}

export function toReplacement(segments: Segment[]): string {
  return joinQuoted(merged(segments), (text) => text.replaceAll('$', '$$$$'), endReplacementText);
}

/** `end` finishes the author's text, so that its last characters can't join the value after it into syntax. */
function joinQuoted(
  segments: Segment[],
  quote: (text: string) => string,
  end: (text: string, next: string) => string,
): string {
  return segments
    .map(({ text, from }, index) => {
      if (from === 'value') return quote(text);
      const next = segments[index + 1];
      return next ? end(text, next.text) : text;
    })
    .join('');
}

function endRegexText(text: string, next: string): string {
  // Of the two backslashes in `\\{{name}}`, Handlebars has taken one.
  if (endsInOddRun(text, '\\')) return `${text}\\`;
  return /^\d/.test(next) && /\\\d+$/.test(text) ? `${text}(?:)` : text;
}

function endReplacementText(text: string, next: string): string {
  if (endsInOddRun(text, '$')) return `${text}$`;
  const [head, digit] = [text.slice(0, -1), text.slice(-1)];
  if (!/^\d/.test(next) || !/\d/.test(digit) || !endsInOddRun(head, '$')) return text;
  return digit === '0' ? `${head}$0` : `${head}0${digit}`;
}

function endsInOddRun(text: string, character: string): boolean {
  let count = 0;
  while (text[text.length - 1 - count] === character) count++;
  return count % 2 === 1;
}

function merged(segments: Segment[]): Segment[] {
  const result: Segment[] = [];
  for (const { text, from } of segments) {
    const last = result.at(-1);
    if (last?.from === from) last.text += text;
    else if (text !== '') result.push({ text, from });
  }
  return result;
}
