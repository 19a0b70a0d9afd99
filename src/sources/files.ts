import fs from 'node:fs';
import path from 'node:path';
import { systemCode, XoError } from '../base/errors';
import { MIB } from '../base/limits';
import { isInside } from '../base/paths';
import type { SourceFile } from '../history/snapshots';
import { bytesOf } from '../tree/entry';

/** A generator's own files, by their paths from its folder. */
export interface GeneratorFiles {
  /** Undefined if there is no such file. */
  file(name: string): SourceFile | undefined;
  /** The files under a folder, from that folder; an empty folder ends in a slash. Undefined if it is no folder. */
  list(name: string): string[] | undefined;
  /** The files that have been asked for so far. */
  readonly used: Map<string, SourceFile>;
}

/** With a `boundary`, nothing outside that folder can be read, through links either. */
export function filesOnDisk(folder: string, boundary: string | undefined): GeneratorFiles {
  const used = new Map<string, SourceFile>();
  const look = (name: string): { file: string; stats: fs.Stats | undefined } => {
    const file = path.resolve(folder, name);
    if (boundary) checkInside(boundary, file, name);
    return { file, stats: statThroughLinks(file) };
  };
  const list = (name: string, above: string[] = []): string[] | undefined => {
    const { file, stats } = look(name);
    if (!stats?.isDirectory()) return undefined;
    const real = fs.realpathSync.native(file);
    if (above.includes(real)) {
      throw new XoError('SOURCE_NOT_FOUND', `${name} links to a folder that holds it.`, { hint: 'Remove that link.' });
    }
    const entries = fs.readdirSync(file, { withFileTypes: true }).filter((entry) => entry.name !== '.git');
    return entries
      .flatMap((entry) => {
        const inner = entry.isFile() ? undefined : list(`${name}/${entry.name}`, [...above, real]);
        return inner ? (inner.length > 0 ? inner : ['']).map((one) => `${entry.name}/${one}`) : [entry.name];
      })
      .sort();
  };
  return {
    used,
    list,
    file(name) {
      if (used.has(name)) return used.get(name);
      const { file, stats } = look(name);
      if (!stats?.isFile()) return undefined;
      const extent = { file, offset: 0, size: stats.size };
      const found = { content: stats.size > MIB ? extent : bytesOf(extent), canRun: (stats.mode & 0o100) !== 0 };
      used.set(name, found);
      return found;
    },
  };
}

export function filesInSnapshot(files: Map<string, SourceFile>): GeneratorFiles {
  return {
    used: files,
    file: (name) => files.get(name),
    list(name) {
      const prefix = name === '.' ? '' : `${name}/`;
      const inside = [...files.keys()].filter((file) => file.startsWith(prefix) && !file.startsWith(`${prefix}../`));
      return inside.map((file) => file.slice(prefix.length)).sort();
    },
  };
}

export function checkInside(boundary: string, file: string, name: string): void {
  const real = isInside(boundary, file) && fs.existsSync(file) ? fs.realpathSync.native(file) : file;
  if (!isInside(boundary, real)) throw outsideRepository(name);
}

export function outsideRepository(name: string): XoError {
  return new XoError('FORBIDDEN_PATH', `${name} is outside the generator's repository.`, {
    hint: 'A fetched generator, and what it calls, may read only its own files. Tell its author.',
  });
}

function statThroughLinks(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP'].includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}
