import { type DecodedText, decode, decodeForEditing, encode } from '../base/encoding';
import { type JsonObject, parseJsonObject } from '../base/json';
import { checkTextSize, LIMITS } from '../base/limits';
import { bytesOf, type Content, chunksOf, isDigest, sameContent, sizeOf } from './entry';
import type { Tree } from './tree';

export function readText(tree: Tree, file: string): DecodedText | undefined {
  const bytes = tree.read(file);
  return bytes && decodeForEditing(bytes, tree.locate(file));
}

/** Stages the result of `edit` in the file's own encoding. `edit` gets undefined for a file that is missing. */
export function editText(tree: Tree, file: string, edit: (text: string | undefined) => string | undefined): void {
  const before = readText(tree, file);
  const text = edit(before?.text);
  if (text === undefined || text === before?.text) return;
  tree.write(file, encode({ text, encoding: before?.encoding ?? 'utf8' }, tree.locate(file)), { shared: true });
}

/** The object in a JSON file. One that is missing or empty holds none. */
export function readJsonObject(tree: Tree, file: string): JsonObject | undefined {
  const text = readText(tree, file)?.text;
  return text?.trim() ? parseJsonObject(text, tree.locate(file)) : undefined;
}

/** The text in `content`, unless it is binary, too large or was not kept. */
export function textOf(content: Content): DecodedText | undefined {
  return isDigest(content) || sizeOf(content) > LIMITS.textBytes ? undefined : decode(bytesOf(content));
}

/** Whether two files say the same, whatever their encodings and line endings. */
export function sameText(a: Content, b: Content): boolean {
  if (sameContent(a, b)) return true;
  const [first, second] = [a, b].map((content) => textOf(content)?.text.replaceAll('\r\n', '\n'));
  return first !== undefined && first === second;
}

/** The text of a template, or undefined for a binary file, which is copied instead. Text over the limit is refused. */
export function templateTextOf(content: Content, file: string): DecodedText | undefined {
  if (sizeOf(content) <= LIMITS.textBytes || isDigest(content)) return textOf(content);
  const [start] = chunksOf(content);
  if (start && decode(start)) checkTextSize(sizeOf(content), file);
  return undefined;
}
