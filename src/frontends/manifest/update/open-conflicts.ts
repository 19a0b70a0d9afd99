// No record says that a conflict is open. The markers themselves do, so it is known in every clone.
import { XoError } from '../../../base/errors';
import { counted, listed } from '../../../base/words';
import { hasConflictMarkers } from '../../../formats/merge';
import { CONFIG_FILE } from '../../../project/config';
import type { Content } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { hasSameKindOfName, listCandidates, wordsOf } from './move-finder';
import { contentsOf, type FileItem, type OutputItem, type UnitItem } from './output';
import { groupBy } from './pairing';

const GENERATORS_SIDE = /^={7}\r?\n([\s\S]*?)^>{7} generator$/gm;

/** The files among `items` in which an earlier update's conflict markers remain, wherever the user has moved them. */
export function filesWithMarkers(items: OutputItem[], tree: Tree): string[] {
  const files = new Set(contentsOf(items).map(({ file }) => file));
  // A generated page about conflicts may show markers.
  for (const item of items) if (item.kind === 'file' && holdsMarkers(item.content)) files.delete(item.file);
  // An env file is rarely committed, so one that is missing has not been moved.
  const missing = contentsOf(items).filter(
    (item) => files.has(item.file) && !(item.kind === 'unit' && item.edit.variable) && !tree.exists(item.file),
  );
  const moved = missing.length > 0 ? movedWithMarkers(missing, items, tree) : [];
  return [...[...files].filter((file) => isMarked(tree, file)), ...moved];
}

/** A file in conflict may be too unlike its old self for `MoveFinder`, but the generator's side says whose it is. */
function movedWithMarkers(missing: (FileItem | UnitItem)[], all: OutputItem[], tree: Tree): string[] {
  const generated = [...groupBy(missing, ({ file }) => file)].map(([file, items]) => {
    const texts = items.map((item) => (item.kind === 'file' ? textOf(item.content)?.text : item.unit.value));
    return { file, words: new Set(wordsOf(texts.join('\n'))) };
  });
  const known = new Set(contentsOf(all).map(({ file }) => file));
  return listCandidates(tree.root).filter((candidate) => {
    const alike = known.has(candidate) ? [] : generated.filter(({ file }) => hasSameKindOfName(candidate, file));
    const entry = alike.length > 0 ? tree.entryNoFollow(candidate) : undefined;
    const text = entry?.kind === 'file' ? (textOf(entry.content)?.text ?? '') : '';
    if (!hasConflictMarkers(text)) return false;
    const theirs = [...text.matchAll(GENERATORS_SIDE)].flatMap(([, side = '']) => wordsOf(side));
    // Where the generator only took lines out, the rest of the file has to tell.
    const telling = theirs.length > 0 ? theirs : wordsOf(text.replace(/^<{7} yours$[\s\S]*?^>{7} generator$/gm, ''));
    return alike.some(({ words }) => telling.filter((word) => words.has(word)).length * 2 > telling.length);
  });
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
