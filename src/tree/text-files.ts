import fs from 'node:fs';
import { type DecodedText, decode, decodeForEditing, encode, isPlainUtf8 } from '../base/encoding';
import { type JsonObject, parseJsonObject } from '../base/json';
import { checkTextSize, LIMITS } from '../base/limits';
import { bytesOf, type Content, chunksOf, type Extent, isDigest, readError, sameContent, sizeOf } from './entry';
import type { Tree } from './tree';

// A file that turns out not to be plain UTF-8 has to be read again, so only small ones are tried.
const LARGEST_READ_AS_TEXT = 64 * 1024;
const AS_UTF8 = { encoding: 'utf8', flag: 'r' } as const;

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

/**
 * The text of a small file that is plain UTF-8, and otherwise undefined. Node reads that in one call, which is faster
 * than reading the bytes and decoding them.
 */
export function readPlainText({ file, offset, size }: Extent): string | undefined {
  if (offset > 0 || size === 0 || size > LARGEST_READ_AS_TEXT) return undefined;
  try {
    const text = fs.readFileSync(file, AS_UTF8);
    return isPlainUtf8(text) && Buffer.byteLength(text) === size ? text : undefined;
  } catch (error) {
    throw readError(file, error);
  }
}

/** The text of a template, or undefined for a binary file, which is copied instead. Text over the limit is refused. */
export function templateTextOf(content: Content, file: string): DecodedText | undefined {
  const text = 'file' in content ? readPlainText(content) : undefined;
  if (text !== undefined) return { text, encoding: 'utf8' };
  if (sizeOf(content) <= LIMITS.textBytes || isDigest(content)) return textOf(content);
  const [start] = chunksOf(content);
  if (start && decode(start)) checkTextSize(sizeOf(content), file);
  return undefined;
}
