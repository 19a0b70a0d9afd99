import { withForwardSlashes } from '../../base/paths';
import { check } from './check';
import type { Data, RenderOptions } from './dialect';
import { interpret } from './interpreter';
import type { Segment } from './output';
import { renderPlain } from './plain';
import { Template, type TextUse } from './template';

// In a path: what may have been HTML-escaped, a backslash, or an empty part.
const NEEDS_A_CLOSER_LOOK = /[&\\]|(^|\/)(\/|$)/;

export function render(source: string, data: Data, options: RenderOptions): string {
  const plain = renderPlain(source, data, options.dialect);
  return plain ?? interpret(new Template(source, options, 'content'), data, false).text;
}

/** Never HTML-escaped. In a manifest, backslashes are separators, and an unknown name or an empty part is an error. */
export function renderPath(source: string, data: Data, options: RenderOptions): string {
  const template = templateFor(source, options, 'path');
  if (!source.includes('{{')) return template.source;
  const plain = renderPlain(template.source, data, options.dialect);
  if (plain && !NEEDS_A_CLOSER_LOOK.test(plain)) return plain;
  const output = interpret(template, data, template.isManifest);
  if (!template.isManifest) return output.text;
  const path = withForwardSlashes(output.text);
  if (leavesEmptyPart(path, output.parts)) {
    const hint = 'Give that name a value, or put the part and its slash inside {{#if}}.';
    throw template.error(0, `The path ${source} is left with an empty part: "${path}".`, hint);
  }
  return path;
}

/** Finds what rendering could, in every branch, and runs nothing. Throws on an error and warns of unknown names. */
export function checkTemplate(source: string, known: Data, options: RenderOptions, use: TextUse): void {
  check(templateFor(source, options, use), known);
}

function templateFor(source: string, options: RenderOptions, use: TextUse): Template {
  const isManifestPath = use === 'path' && options.dialect.kind === 'manifest';
  return new Template(isManifestPath ? withForwardSlashes(source) : source, options, use);
}

function leavesEmptyPart(path: string, parts: Segment[]): boolean {
  let at = 0;
  return parts.some(({ text, from }) => {
    at += text.length;
    return text === '' && from !== 'author' && (path[at - 1] ?? '/') === '/' && (path[at] ?? '/') === '/';
  });
}
