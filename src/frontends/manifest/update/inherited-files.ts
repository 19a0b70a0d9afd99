// A file that one run made stays while another run uses it. The other's record then notes it, so that it goes with that.
import { fingerprint } from '../../../base/fingerprint';
import { withLineFeeds } from '../../../formats/text/splices';
import type { AppliedRecord } from '../../../history/records';
import type { Content } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import type { FileItem, UnitItem } from './output';

/** An item of a record that stays. */
export interface Claim<Item = FileItem | UnitItem> {
  item: Item;
  record: AppliedRecord;
}

/** Undefined for a binary file. git may change a text's line endings, so they don't count. */
export function fingerprintOf(content: Content): string | undefined {
  const text = textOf(content)?.text;
  return text === undefined ? undefined : fingerprint(Buffer.from(withLineFeeds(text)));
}

/** The fingerprint of the text that a removed run generated in the item's file, if the record has inherited that. */
export function inheritedBy({ item, record: { inherited = {} } }: Claim, tree: Tree): string | undefined {
  const file = tree.locate(item.target);
  return Object.hasOwn(inherited, file) ? inherited[file] : undefined;
}

/** Without `generated`, the file was made by edits. */
export function passOn({ item, record }: Claim, tree: Tree, generated?: string): void {
  const file = tree.locate(item.target);
  if (generated !== undefined) record.inherited = { ...record.inherited, [file]: generated };
  else if (!record.created?.includes(file)) record.created?.push(file);
}
