import type { JsonObject } from '../../../../base/json';
import { hunksBetween } from '../../../../formats/diff/hunks';
import { scriptBlocksOf } from '../../../../formats/js/script-blocks';
import { sameIgnoringLayout } from '../../../../formats/layout';
import { findSyntaxError } from '../../../../formats/registry';
import { isBlank, splitLines } from '../../../../formats/text/splices';
import { draftDataEdit } from './data';
import type { Draft, FileEdit } from './proposal';
import { draftScriptEdit, haveSameCode } from './script';
import { addTextActions } from './text';

interface InferredEdit extends Draft {
  /** The lines of the new text, from 1, at which the actions don't give it. */
  missedLines: number[];
}

/** The actions that come closest to turning the old text into the new one. */
export function inferEdit(edit: FileEdit): InferredEdit {
  const { file, before, after } = edit;
  const isScript = scriptBlocksOf(after, file) !== undefined;
  const structured = isScript ? [draftScriptEdit(edit, false), draftScriptEdit(edit, true)] : [draftDataEdit(edit)];
  const asText: Draft = { actions: [], text: before };
  addTextActions(asText, edit);
  const isValid = ({ text }: Draft): boolean =>
    !findSyntaxError(text, file, before) || !!findSyntaxError(before, file, before);
  const drafts = [...structured.flatMap((draft) => draft ?? []), asText].filter(isValid);
  const rated = drafts.map((draft) => ({ ...draft, missedLines: missedLines(draft, edit) }));
  // An action that knows the file's structure is worth more than the exact layout, so text comes last.
  const cost = ({ text, missedLines, actions }: InferredEdit): number =>
    missedLines.length * 2 + (text === after && actions !== asText.actions ? 0 : 1);
  const nothing = { actions: [] as JsonObject[], text: before };
  return rated.sort((a, b) => cost(a) - cost(b))[0] ?? { ...nothing, missedLines: missedLines(nothing, edit) };
}

/** Whether two versions of a file differ in nothing but layout and order. */
export function haveSameContent(a: string, b: string, file: string): boolean {
  if (sameIgnoringLayout(a, b, file) || piecesOf(a) === piecesOf(b)) return true;
  const comments = (text: string): string => piecesOf(text.match(/(?<!\S)\/\/.*|\/\*[\s\S]*?\*\//g)?.join('\n') ?? '');
  return /\.[cm]?[jt]sx?$/.test(file) && comments(a) === comments(b) && haveSameCode(a, b, file);
}

function piecesOf(text: string): string {
  return (text.match(/[\p{L}\p{N}_$]+|[^\s,;"']/gu) ?? []).sort().join(' ');
}

function missedLines({ text, actions }: Draft, { file, before, after }: FileEdit): number[] {
  // What the work only moved is a change too, though the same pieces are there.
  const isComplete = actions.length > 0 ? haveSameContent(text, after, file) : sameIgnoringLayout(before, after, file);
  if (isComplete) return [];
  const keysOf = (lines: string): string[] => splitLines(lines).map((line) => line.trim().replace(/[,;]$/, ''));
  const [made, wanted] = [keysOf(text), keysOf(after)];
  const hunks = hunksBetween(made, wanted);
  const extra = hunks.flatMap(({ oldStart, oldEnd }) => made.slice(oldStart, oldEnd));
  const lacking = hunks.flatMap(({ newStart, newEnd }) => wanted.slice(newStart, newEnd));
  const lines = hunks.flatMap(({ oldStart, oldEnd, newStart, newEnd }) => {
    const added = wanted
      .slice(newStart, newEnd)
      .flatMap((line, index) => (isBlank(line) || extra.includes(line) ? [] : newStart + index + 1));
    const hasRemoval = made.slice(oldStart, oldEnd).some((line) => !isBlank(line) && !lacking.includes(line));
    return added.length === 0 && hasRemoval ? [newStart + 1] : added;
  });
  return lines.length > 0 ? lines : [(hunks[0]?.newStart ?? 0) + 1];
}
