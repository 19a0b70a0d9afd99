import type { Comment, Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import { splitLines } from '../../text/splices';
import { parseScripts, rangeOf, type Script } from '../parse';
import { findSyntaxError } from '../syntax-errors';
import { childrenOf } from './nodes';

/** A parsed file, indexed for searching. */
export interface Source {
  text: string;
  scripts: Script[];
  /** Every node of every script, shallowest first. */
  nodes: Node[];
  parents: Map<Node, Node>;
  comments: Comment[];
}

/** The code can't be followed for certain. `editSource` turns this into an error with the edit to make by hand. */
export class Refusal extends Error {
  readonly node: Node | undefined;

  constructor(reason: string, node?: Node) {
    super(reason);
    this.node = node;
  }
}

let latest: { file: string; source: Source } | undefined;

function readSource(text: string, file: string): Source {
  if (latest?.file === file && latest.source.text === text) return latest.source;
  const scripts = parseScripts(text, file);
  const nodes: Node[] = scripts.map(({ module }) => module.program);
  const parents = new Map<Node, Node>();
  for (const node of nodes) {
    for (const child of childrenOf(node)) {
      parents.set(child, node);
      nodes.push(child);
    }
  }
  const comments = scripts.flatMap(({ module }) => module.comments ?? []);
  latest = { file, source: { text, scripts, nodes, parents, comments } };
  return latest.source;
}

/** From the node's parent outwards. */
export function ancestorsOf({ parents }: Source, node: Node): Node[] {
  const ancestors: Node[] = [];
  for (let parent = parents.get(node); parent; parent = parents.get(parent)) ancestors.push(parent);
  return ancestors;
}

/** The start of a node's code, to quote in a message. */
export function excerpt({ text }: Source, node: Node): string {
  const { start, end } = rangeOf(node);
  const shown = splitLines(text.slice(start, Math.min(end, start + 50)))[0] ?? '';
  return `\`${shown}${shown.length < end - start ? '…' : ''}\``;
}

export function lineOf(node: Node): number {
  return node.loc?.start.line ?? 1;
}

/** Makes an edit and checks that the result is valid. Every failure tells the user to do `byHand`. */
export function editSource(
  text: string | undefined,
  file: string,
  byHand: string,
  edit: (source: Source) => string,
): string {
  const hint = `Make this edit by hand in ${file}: ${byHand}`;
  if (text === undefined) throw new XoError('TARGET_NOT_FOUND', `${file} does not exist.`, { hint });
  try {
    return checked(text, edit(readSource(text, file)), file);
  } catch (error) {
    if (error instanceof XoError && error.code === 'INVALID_TARGET') {
      throw new XoError(error.code, error.message, {
        hint: `${error.hint} Or do this by hand: ${byHand}`,
        cause: error,
      });
    }
    if (!(error instanceof Refusal)) throw error;
    const place = error.node ? `${file}:${lineOf(error.node)}` : file;
    throw new XoError('INVALID_TARGET', `xo can't make this edit safely: ${error.message}.`, { place, hint });
  }
}

/** Like `editSource`, but undefined where that would fail. */
export function tryEdit(text: string, file: string, edit: (source: Source) => string | undefined): string | undefined {
  return trySource(text, file, (source) => {
    const edited = edit(source);
    return edited === undefined ? undefined : checked(text, edited, file);
  });
}

/** Undefined if the text does not parse or `read` refuses it. */
export function trySource<T>(text: string, file: string, read: (source: Source) => T): T | undefined {
  try {
    return read(readSource(text, file));
  } catch (error) {
    if (error instanceof Refusal || (error instanceof XoError && error.code === 'INVALID_TARGET')) return undefined;
    throw error;
  }
}

function checked(before: string, after: string, file: string): string {
  if (after === before) return after;
  const problem = findSyntaxError(after, file);
  if (problem && !findSyntaxError(before, file)) throw new Refusal(`the result would not be valid (${problem.reason})`);
  // A file that had an error of its own must at least stay readable.
  if (problem) parseScripts(after, file);
  return after;
}
