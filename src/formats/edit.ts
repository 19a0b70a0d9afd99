/** One action's edit of one file. A format makes it, and runs, updates and removals all work through it. */
export interface TextEdit {
  /**
   * The file's new text. `text` is undefined for a missing file. An edit that is already there gives `text` back.
   * One that has nothing to apply to gives undefined, after a warning. `isNewFile` says that this run made the file,
   * so no value in it is the user's.
   */
  apply(text: string | undefined, warn: (problem: string) => void, isNewFile?: boolean): string | undefined;
  /** Records refer to a unit by its position in this list, so the order must stay the same from release to release. */
  units(): EditUnit[];
  /**
   * Makes many changes in one pass, where one call for each unit would parse a large file again and again. The units
   * come from this edit or from another version of it, and each change is decided by `find` on this same `text`.
   */
  changeUnits?(text: string | undefined, changes: UnitChange[]): string;
}

/** With both, `old.replaceWith(next)`. With one, `old.remove` or `next.add`. */
export interface UnitChange {
  old?: EditUnit | undefined;
  next?: EditUnit | undefined;
  /** With `old` alone, it makes that `old.restore`. */
  previous?: string | undefined;
}

/** The smallest part of an edit that can be added, replaced or removed alone, such as one JSON key or one list item. */
export interface EditUnit {
  /** Where it goes. A unit of an old version and a unit of a new one that have the same slot replace each other. */
  slot: string;
  /**
   * A wider place than the slot, such as a whole list, where an action puts it. If the action's next version has
   * another unit in that place instead, the two are exchanged.
   */
  place?: string;
  /** What it puts there. */
  value: string;
  /** Names it in a warning. */
  label: string;
  /** `other` means that something else fills its slot, such as the same key with another value. */
  find(text: string): 'here' | 'other' | 'gone';
  add(text: string | undefined): string;
  /** Undefined when it can't be removed safely. It may also remove the `other` value in its slot, so ask `find` first. */
  remove(text: string): string | undefined;
  /** Puts `next` where this unit stands. Undefined when that can't be done safely. */
  replaceWith(text: string, next: EditUnit): string | undefined;
  /**
   * What `remove` alone would not bring back if the unit were added to `text`, such as the value that it overwrites.
   * Records store it, so `restore` must go on reading every form that a release has written.
   */
  previous?(text: string): string | undefined;
  /** Removes the unit, and puts back what `previous` gave. Undefined when that can't be done safely. */
  restore?(text: string, previous: string): string | undefined;
}
