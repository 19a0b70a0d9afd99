// No record says that a conflict is open. The markers themselves do, so it is known in every clone.
import { XoError } from '../../../base/errors';
import { counted, listed } from '../../../base/words';
import { hasConflictMarkers } from '../../../formats/merge';
import { CONFIG_FILE } from '../../../project/config';
import type { Content } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { contentsOf, type OutputItem } from './output';

/** The files among `items` in which an earlier update's conflict markers remain. */
export function filesWithMarkers(items: OutputItem[], tree: Tree): string[] {
  const files = new Set(contentsOf(items).map(({ file }) => file));
  // A generated page about conflicts may show markers.
  for (const item of items) if (item.kind === 'file' && holdsMarkers(item.content)) files.delete(item.file);
  return [...files].filter((file) => isMarked(tree, file));
}

/**
 * No generator can be rendered while markers break the files that xo reads. This stages empty ones in their place, so
 * that the other conflicts can still be found, and returns their names. Nothing may be written afterwards.
 */
export function replaceMarkedSettings(tree: Tree): string[] {
  const files = ['package.json', CONFIG_FILE].filter((file) => isMarked(tree, file));
  for (const file of files) tree.write(file, Buffer.from('{}'));
  return files;
}

export function unresolvedConflicts(files: string[], command: 'update' | 'remove' = 'update'): XoError {
  return new XoError(
    'UNRESOLVED_CONFLICTS',
    `An earlier update left conflicts in ${counted(files.length, 'file')}:${listed(files)}`,
    {
      hint: `Keep what you want between the <<<<<<< and >>>>>>> markers, delete the markers, and run xo ${command} again.\nTo take that update back instead: xo undo`,
    },
  );
}

function isMarked(tree: Tree, file: string): boolean {
  const entry = tree.entry(file);
  return entry?.kind === 'file' && holdsMarkers(entry.content);
}

function holdsMarkers(content: Content): boolean {
  return hasConflictMarkers(textOf(content)?.text ?? '');
}
