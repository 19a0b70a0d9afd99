/** One action's edit of one file. A format makes it, and runs, updates and removals all work through it. */
export interface TextEdit {
  /**
   * The file's new text. `text` is undefined for a missing file. An edit that is already there gives `text` back.
   * One that has nothing to apply to gives undefined, after a warning.
   */
  apply(text: string | undefined, warn: (problem: string) => void): string | undefined;
  /** Records refer to a unit by its position in this list, so the order must stay the same from release to release. */
  units(): EditUnit[];
}

/** The smallest part of an edit that can be added, replaced or removed alone, such as one JSON key or one list item. */
export interface EditUnit {
  /** Where it goes. A unit of an old version and a unit of a new one that have the same slot replace each other. */
  slot: string;
  /**
   * A wider place than the slot, such as a whole list, for the only unit that an action puts there. If the action's
   * next version has another unit in that place, the two are exchanged.
   */
  place?: string;
  /** What it puts there. */
  value: string;
  /** Names it in a warning. */
  label: string;
  /** `other` means that something else fills its slot, such as the same key with another value. */
  find(text: string): 'here' | 'other' | 'gone';
  add(text: string | undefined): string;
  /** Undefined when it can't be removed safely. */
  remove(text: string): string | undefined;
  /** Puts `next` where this unit stands. Undefined when that can't be done safely. */
  replaceWith(text: string, next: EditUnit): string | undefined;
}
