import { XoError } from '../../base/errors';
import { withForwardSlashes } from '../../base/paths';
import { check } from './check';
import { type Data, type RenderOptions, rulesOf } from './dialect';
import { interpret } from './interpreter';
import type { OutputPart } from './output';
import { renderPlain } from './plain';
import type { Expression } from './syntax';
import { Template, type TextUse } from './template';

// In a path: what may have been HTML-escaped, a backslash, or an empty part.
const NEEDS_INTERPRETER = /[&\\]|\/\/|^\/|\/$/;
const SLASH_AFTER_BLOCK = /\{\{~?\/[^{}]*\}\}[\\/]/;

/** A path in which a file's or folder's name came out empty. */
class EmptyPathPartError extends XoError {
  constructor(
    problem: string,
    details: { hint: string; place: string },
    readonly names: string[],
  ) {
    super('INVALID_TEMPLATE', problem, details);
  }
}

/** The names whose empty values left a part of a path empty, if `error` or one of its causes is about that. */
export function emptyNamesOf(error: unknown): string[] {
  if (error instanceof EmptyPathPartError) return error.names;
  return error instanceof Error ? emptyNamesOf(error.cause) : [];
}

export function render(source: string, data: Data, options: RenderOptions): string {
  const plain = renderPlain(source, data, options.dialect);
  return plain ?? interpret(new Template(source, options, 'content'), data, false).text;
}

/** Never HTML-escaped. In a manifest, backslashes are separators, and an unknown name or an empty part is an error. */
export function renderPath(source: string, data: Data, options: RenderOptions): string {
  const plain = plainPath(source, data, options);
  if (plain) return plain;
  const { path, emptyParts } = renderPathParts(source, data, options);
  if (emptyParts.length > 0) throw emptyPartError(source, path, emptyParts.flat(), options);
  return path;
}

/** `renderPath` for a name in a template folder: undefined when a whole file or folder name is an empty block. */
export function renderOptionalPath(source: string, data: Data, options: RenderOptions): string | undefined {
  const plain = plainPath(source, data, options);
  if (plain) return plain;
  const { path, emptyParts } = renderPathParts(source, data, options);
  if (emptyParts.some((tags) => tags.every(({ from }) => from === 'empty-block'))) return undefined;
  if (emptyParts.length > 0) throw emptyPartError(source, path, emptyParts.flat(), options);
  return path;
}

/** Finds what rendering could, in every branch, and runs nothing. Throws on an error and warns of unknown names. */
export function checkTemplate(source: string, known: Data, options: RenderOptions, use: TextUse): void {
  check(templateFor(source, options, use), known);
}

function plainPath(source: string, data: Data, { dialect }: RenderOptions): string | undefined {
  if (!source.includes('{{')) return source.includes('\\') ? undefined : source;
  const path = renderPlain(source, data, dialect);
  return path && !NEEDS_INTERPRETER.test(path) ? path : undefined;
}

function templateFor(source: string, options: RenderOptions, use: TextUse): Template {
  const isStrictPath = use === 'path' && rulesOf(options.dialect).hasStrictPaths;
  return new Template(isStrictPath ? withForwardSlashes(source) : source, options, use);
}

/** `emptyParts` has, for each part of the path that must not be empty and is, the tags that stand there. */
function renderPathParts(
  source: string,
  data: Data,
  options: RenderOptions,
): { path: string; emptyParts: OutputPart[][] } {
  const template = templateFor(source, options, 'path');
  if (!source.includes('{{')) return { path: template.source, emptyParts: [] };
  const { text, parts } = interpret(template, data, true);
  if (!template.rules.hasStrictPaths) return { path: text, emptyParts: emptyStart(source, parts) };
  const path = withForwardSlashes(text);
  const byOffset = new Map<number, OutputPart[]>();
  let at = 0;
  for (const part of parts) {
    at += part.text.length;
    if (!isEmptyTag(part) || (path[at - 1] ?? '/') !== '/' || (path[at] ?? '/') !== '/') continue;
    if (!byOffset.has(at)) byOffset.set(at, []);
    byOffset.get(at)?.push(part);
  }
  return { path, emptyParts: [...byOffset.values()] };
}

/** The empty tags that turn a path absolute, by leaving the author's slash at its start. */
function emptyStart(source: string, parts: OutputPart[]): OutputPart[][] {
  const index = parts.findIndex(({ text }) => text !== '');
  const first = parts[index];
  if (first?.from !== 'author' || !/^[\\/]/.test(first.text)) return [];
  // In `{{#if a}}/a{{/if}}{{#if b}}/b{{/if}}`, the slash starts a block, and the path is meant to be absolute.
  const countsBlocks = SLASH_AFTER_BLOCK.test(source);
  const tags = parts
    .slice(0, index)
    .filter((part) => isEmptyTag(part) && (countsBlocks || part.from !== 'empty-block'));
  return tags.length > 0 ? [tags] : [];
}

function isEmptyTag({ text, from }: OutputPart): boolean {
  return text === '' && from !== 'author';
}

function emptyPartError(source: string, path: string, tags: OutputPart[], options: RenderOptions): XoError {
  const names = [...new Set(tags.flatMap(({ call }) => (call ? namesReadBy(call) : [])))];
  const subject = names.length > 0 ? names.map((name) => `"${name}"`).join(' or ') : 'that name';
  const hint = `Give ${subject} a value, or put the part and its slash inside {{#if}}.`;
  const place = templateFor(source, options, 'path').placeOf(0);
  return new EmptyPathPartError(`The path ${source} is left with an empty part: "${path}".`, { hint, place }, names);
}

function namesReadBy(expression: Expression): string[] {
  if (expression.type === 'literal') return [];
  if (expression.type === 'call')
    return (expression.args.length > 0 ? expression.args : [expression.path]).flatMap(namesReadBy);
  const { parts, isFrame } = expression;
  if (!isFrame) return parts.slice(0, 1);
  return parts[0] === 'root' ? parts.slice(1, 2) : [];
}
