import { withLineEnding } from '../../base/lines';
import type { TextEdit } from '../edit';
import { blockUnit, replaceBlock } from './block';
import { findCopiesIn } from './occurrences';
import { endingFor, isBlank, withLineFeeds } from './splices';

interface AppendOptions {
  content: string;
  newline: boolean;
  unique: boolean;
}

/** Adds text at the end of a file, which it creates if need be. */
export function appendEdit(options: AppendOptions, file: string): TextEdit {
  const add = (text: string | undefined): string => append(text, options, file);
  const unit = blockUnit({ content: options.content, add }, file);
  if (options.newline) return { apply: add, units: () => [unit] };
  // The text brought no line break in front of it, so its own last one is the only one to go with it.
  const lines = options.content.replace(/\r?\n$/, '');
  const remove = (text: string): string | undefined =>
    replaceBlock(text, lines, undefined, undefined, file) ?? unit.remove(text);
  return { apply: add, units: () => [{ ...unit, remove }] };
}

export function append(text: string | undefined, { content, newline, unique }: AppendOptions, file = ''): string {
  if (!text) return content;
  if (unique && isThere(text, content, newline, file)) return text;
  const ending = endingFor(text, content);
  return text + (newline ? ending : '') + withLineEnding(content, ending);
}

function isThere(text: string, content: string, newline: boolean, file: string): boolean {
  // Blank content has no lines to look for, so only the end of the file can tell.
  if ((!newline || isBlank(content)) && withLineFeeds(text).endsWith(withLineFeeds(content))) return true;
  return findCopiesIn(text, content, file).some(({ indent, isInline }) => indent === '' && !isInline);
}
