import fs from 'node:fs';
import { decodeForEditing } from '../../../base/encoding';
import { checkTextSize } from '../../../base/limits';
import { resolveIn, shownPath, withForwardSlashes } from '../../../base/paths';
import { bytesOf, type Entry, type FileEntry, readEntry, sizeOf } from '../../../tree/entry';
import { PlopError } from '../errors';
import { textOf } from './check';
import type { Source, Step } from './step';

/** The action's `templateFile`, which is itself a template and leads from the plopfile's folder. */
export function templateFileOf(step: Step): string | undefined {
  const { templateFile } = step.action;
  if (!templateFile) return undefined;
  const written = resolveIn(step.plopfile.api.getPlopfilePath(), textOf('templateFile', templateFile));
  return resolveIn('.', step.renderPath(withForwardSlashes(written)));
}

/** `call` is the system call that Plop's message names. */
export function templateEntry({ tree }: Step, file: string, call: 'stat' | 'open'): FileEntry {
  const entry = tree.entry(file) ?? archivedEntry(file);
  if (entry?.kind === 'file') return entry;
  const hint = "Check templateFile. It leads from the plopfile's folder.";
  if (!entry) {
    const plopText = `ENOENT: no such file or directory, ${call} '${file}'`;
    throw new PlopError('SOURCE_NOT_FOUND', `There is no template ${shownPath(file)}.`, { hint, plopText });
  }
  const plopText = call === 'stat' ? 'Path provided was not a file!' : 'EISDIR: illegal operation on a directory, read';
  throw new PlopError('SOURCE_NOT_FOUND', `The template ${shownPath(file)} is a folder.`, { hint, plopText });
}

/** Yarn's Plug'n'Play patches `fs` so that a zip file has files below it. The tree, which goes folder by folder, stops at the zip. */
function archivedEntry(file: string): Entry | undefined {
  const entry = fs.existsSync(file) ? readEntry(file, fs.statSync(file)) : undefined;
  return entry?.kind === 'file' ? { ...entry, content: fs.readFileSync(file) } : entry;
}

/** The template of an action that edits a file. */
export function editTemplate(step: Step): Source {
  const file = templateFileOf(step);
  if (!file) return { text: textOf('template', step.action.template ?? '') };
  const { content } = templateEntry(step, file, 'open');
  checkTextSize(sizeOf(content), file);
  return { text: decodeForEditing(bytesOf(content), file).text, file };
}
