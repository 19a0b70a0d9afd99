import { XoError } from '../../../../base/errors';
import type { JsonObject } from '../../../../base/json';
import type { TextEdit } from '../../../../formats/edit';
import { findSyntaxError } from '../../../../formats/registry';
import { mapStrings } from '../../fields';
import { hasName, withAnotherName } from '../names/placeholders';

/** An action that may account for a part of a change. Its fields hold placeholders, and no target yet. */
export interface Proposal {
  action: JsonObject;
  editOf(action: JsonObject): TextEdit;
  /** It sets a key that every name shares, so a later run finds that taken, and says so. */
  isSetOnce?: boolean;
}

/** The old and the new text of a file, with line feeds. The new one has placeholders for the name. */
export interface FileEdit {
  file: string;
  before: string;
  after: string;
}

/** The actions that were accepted so far, and what they make of the old text. */
export interface Draft {
  actions: JsonObject[];
  text: string;
}

export function propose<Fields extends JsonObject>(
  type: string,
  fields: Fields,
  editOf: (fields: Fields) => TextEdit,
): Proposal {
  return { action: { type, ...fields }, editOf: (action) => editOf(action as Fields) };
}

/**
 * Adds to the draft the first proposal whose result `isRight`, and that would work again for the next name. That rules
 * out a marker or a selector which the addition itself makes ambiguous.
 */
export function acceptFirst(
  draft: Draft,
  proposals: Iterable<Proposal>,
  { file, after }: FileEdit,
  isRight: (text: string) => boolean = () => true,
): boolean {
  for (const { action, editOf, isSetOnce } of proposals) {
    const text = attempt(() => editOf(action), draft.text);
    if (text === undefined || text === draft.text || !isRight(text)) continue;
    if (!isSetOnce && hasName(JSON.stringify(action))) {
      const next = attempt(() => editOf(mapStrings(action, withAnotherName) as JsonObject), after);
      if (next === undefined || next === after) continue;
      if (findSyntaxError(next, file, after) && !findSyntaxError(after, file, after)) continue;
    }
    draft.actions.push(action);
    draft.text = text;
    return true;
  }
  return false;
}

/** Undefined if the edit refuses or warns. */
function attempt(makeEdit: () => TextEdit, text: string): string | undefined {
  let hasWarned = false;
  try {
    const result = makeEdit().apply(text, () => {
      hasWarned = true;
    });
    return hasWarned ? undefined : result;
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}
