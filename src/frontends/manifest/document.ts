import type { Node } from 'jsonc-parser';
import { decodeForEditing, encodingProblem } from '../../base/encoding';
import { XoError } from '../../base/errors';
import { type JsonObject, parseJsonObject } from '../../base/json';
import { load } from '../../base/libraries';
import { LIMITS } from '../../base/limits';
import { lineAt } from '../../base/lines';
import { type ExactValue, exactIn } from '../../formats/json/exact';
import { membersOf, parseValidTree } from '../../formats/json/tree';
import { bytesOf, type Content, sizeOf } from '../../tree/entry';

export type FieldPath = (string | number)[];

/** A generator.json as it was written. */
export interface ManifestDocument {
  file: string;
  value: JsonObject;
  /** The line of a field, or of the nearest thing above it that is there. */
  lineOf(path: FieldPath): number;
  /** A field's value with its numbers and its order of keys as they were written. */
  exactAt(path: FieldPath): ExactValue | undefined;
}

const BACKSLASH = /\\(u[0-9a-fA-F]{4}|["\\/bfnrt])?/g;

export function readDocument(content: Content, file: string, warn: (message: string) => void): ManifestDocument {
  if (sizeOf(content) > LIMITS.manifestBytes) {
    throw new XoError('LIMIT', `${file} is over the limit of 16 MiB for a manifest.`, {
      hint: 'Move long content into template files.',
    });
  }
  const decoded = decodeForEditing(bytesOf(content), file);
  // Not an error, because a record can hold such a manifest, and one in Windows-1252 is read correctly.
  const problem = encodingProblem(decoded, file);
  if (problem) warn(`${problem} Its text may come out wrong, so save it as UTF-8.`);
  let { text } = decoded;
  let value: JsonObject;
  try {
    value = parseJsonObject(text, file);
  } catch {
    // Authors of regexes often forget that JSON wants each backslash twice.
    const written = text;
    let first: number | undefined;
    text = written.replace(BACKSLASH, (whole, known: string | undefined, at: number) => {
      if (!known) first ??= at;
      return known ? whole : '\\\\';
    });
    value = parseJsonObject(text, file);
    const spelling = written.slice(first, (first ?? 0) + 2);
    warn(
      `${file}:${lineAt(written, first ?? 0)}: JSON has no escape ${spelling}, so it is read as written. Write \\${spelling}.`,
    );
  }
  return { file, value, lineOf: linesIn(text), exactAt: exactValuesIn(text) };
}

function exactValuesIn(text: string): ManifestDocument['exactAt'] {
  let tree: Node | undefined;
  return (path) => {
    tree ??= parseValidTree(text);
    const step = (node: Node | undefined, key: string | number): Node | undefined =>
      typeof key === 'number' ? node?.children?.[key] : membersOf(node).get(key);
    const node = path.reduce(step, tree);
    return node && exactIn(text, node);
  };
}

// Lines are only needed for a message, so the text is parsed for them on demand.
function linesIn(text: string): ManifestDocument['lineOf'] {
  let tree: Node | undefined;
  let lineStarts: number[] | undefined;
  return (path) => {
    const { parseTree, findNodeAtLocation } = load.jsonc();
    tree ??= parseTree(text, [], { allowTrailingComma: true });
    lineStarts ??= [0, ...Array.from(text.matchAll(/\r\n|\r|\n/g), (match) => match.index + match[0].length)];
    let node = tree;
    for (const key of path) {
      const inner = node && findNodeAtLocation(node, [key]);
      if (!inner) break;
      node = inner;
    }
    const offset = (node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0;
    return linesUpTo(offset, lineStarts);
  };
}

// A binary search, because each of thousands of actions can have a warning.
function linesUpTo(offset: number, lineStarts: number[]): number {
  let [low, high] = [0, lineStarts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((lineStarts[middle] ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `action 3 (inject)`, `prompt 1`: the item of a manifest that a path leads into. */
function itemAt({ value }: ManifestDocument, [list, index]: FieldPath): string | undefined {
  const noun = { actions: 'action', prompts: 'prompt', detects: 'rule' }[String(list)];
  if (typeof noun !== 'string' || typeof index !== 'number') return undefined;
  const item = (value[String(list)] as Partial<Record<string, unknown>>[])[index];
  const tag = noun === 'action' ? item?.type : item?.name;
  return `${noun} ${index + 1}${typeof tag === 'string' ? ` (${tag})` : ''}`;
}

/** `file:line: action 3 (inject)`. */
export function describePlace(document: ManifestDocument, path: FieldPath): string {
  return [`${document.file}:${document.lineOf(path)}`, itemAt(document, path)].filter(Boolean).join(': ');
}
