// What the project has apart from the work. It keeps its name, whatever the generator is run with.
import path from 'node:path';
import { readPackageIfValid } from '../../../project/workspaces';
import { namesIn } from '../../../tree/entry';
import { Tree } from '../../../tree/tree';
import type { Surroundings } from './names/kept-spans';
import type { Placeholders } from './names/placeholders';
import type { Work } from './work';

interface Where {
  root: string;
  paths: string[];
}

export function surroundingsOf(work: Work, where: Where, names: Placeholders): Surroundings {
  const json = readPackageIfValid(new Tree(where.root), where.root);
  const sections = [json?.dependencies, json?.devDependencies, json?.peerDependencies];
  // A package of the same workspace may be a part of the work.
  const installed = sections
    .flatMap((section) => Object.entries<string>(Object(section)))
    .filter(([, version]) => !/^(?:workspace|file|link):|^\*$/.test(version));
  const older = new Set(work.olderFiles?.map(moduleOf));
  const [edited, added] = [true, false].map(
    (isOld) => new Set(work.files.filter(({ before }) => Boolean(before) === isOld).map((file) => moduleOf(file.path))),
  );
  return {
    packages: new Set(installed.map(([name]) => name)),
    folders: new Set(work.files.flatMap((file) => fixedFolderOf(file.path, work, where, names).split('/'))),
    olderModule(file) {
      const module = moduleOf(file);
      if (!older.has(module) || added?.has(module)) return undefined;
      return edited?.has(module) ? 'edited' : 'untouched';
    },
  };
}

/** The path by which a file is imported, without an extension. */
export function moduleOf(file: string): string {
  return file.replace(/(?:\/index)?(?:\.[cm]?[jt]sx?)?$/, '');
}

const olderFolders = new WeakMap<Work, Set<string>>();

/**
 * The start of a file's path that must not follow the name: a folder that is older than the work, or one such as
 * `cards/` that holds other cards beside the one that was given.
 */
export function fixedFolderOf(file: string, work: Work, { root, paths }: Where, names: Placeholders): string {
  const older = olderFolders.get(work) ?? new Set(work.olderFiles?.flatMap(foldersAbove));
  olderFolders.set(work, older);
  const holdsOthers = (folder: string): boolean =>
    !paths.some((given) => given === '' || `${folder}/`.startsWith(`${given}/`)) &&
    names.hasOnlyOtherNumber(path.posix.basename(folder)) &&
    namesIn(path.join(root, folder)).some(
      (name) => !work.files.some((one) => `${one.path}/`.startsWith(`${folder}/${name}/`)),
    );
  return foldersAbove(file).findLast((folder) => (work.olderFiles ? older.has(folder) : holdsOthers(folder))) ?? '';
}

function foldersAbove(file: string): string[] {
  return Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index));
}
