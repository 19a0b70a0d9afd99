import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../base/errors';
import { upwardFrom } from '../base/paths';
import type { Change } from './entry';

const NOT_ASCII = /[^ -~]/;
// These can be a second name for a file even where letter case counts: another Unicode form, or a Windows short name.
const MAY_BE_ALIAS = /[^ -}]|[. ]$/;

/** A way in which two spellings can differ. `vary` gives another spelling of a name, if it has one. */
interface Difference {
  name: string;
  vary(name: string): string;
  /** What most disks of this system do, for a folder that can't be tested. */
  isUsuallyIgnored: boolean;
}

const CASE: Difference = {
  name: 'case',
  vary: (name) => name.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase())),
  isUsuallyIgnored: process.platform === 'darwin' || process.platform === 'win32',
};
const UNICODE_FORM: Difference = {
  name: 'form',
  vary: (name) => name.normalize(name === name.normalize('NFC') ? 'NFD' : 'NFC'),
  isUsuallyIgnored: process.platform === 'darwin',
};

/** Equal for two names or paths that differ only in letter case or Unicode form, and so are one file on some disks. */
export function folded(name: string): string {
  return (NOT_ASCII.test(name) ? name.normalize('NFC') : name).toLowerCase();
}

/**
 * Finds out how the disk compares names. It asks folder by folder, since a mount or a folder's own setting can differ
 * from the rest of the system. It remembers listings, so make a new one once the disk has changed.
 */
export class Spellings {
  private readonly listings = new Map<string, Set<string>>();
  private readonly findsOtherCase = new Map<string, boolean>();
  private readonly ignored = new Map<string, boolean>();

  /** How the folder lists the file that `name` finds there. Where case counts, this costs one look for each folder. */
  onDisk(folder: string, name: string): string {
    if (!MAY_BE_ALIAS.test(name) && !this.mayIgnoreCase(folder, name)) return name;
    return this.listed(folder, name) ?? nameByInode(folder, name, this.listing(folder)) ?? name;
  }

  /** `onDisk` for each part of a path from `root`, which must exist. */
  pathOnDisk(root: string, file: string): string {
    return mapNames(root, file, (folder, name) => this.onDisk(folder, name));
  }

  /** Equal for two names that are one file in `folder`. Neither they nor the folder need exist. */
  key(folder: string, name: string): string {
    const composed = NOT_ASCII.test(name) ? name.normalize('NFC') : name;
    const key = composed !== name && this.ignores(folder, UNICODE_FORM) ? composed : name;
    const lower = key.toLowerCase();
    return lower !== key && this.ignores(folder, CASE) ? lower : key;
  }

  /** `key` for each part of a path from `root`. */
  identity(root: string, file: string): string {
    return mapNames(root, file, (folder, name) => this.key(folder, name));
  }

  /** The name in the folder's listing that is `name`, or else differs from it only in spelling. */
  listed(folder: string, name: string): string | undefined {
    const names = this.listing(folder);
    if (names.has(name)) return name;
    const wanted = folded(name);
    const similar = [...names].filter((other) => folded(other) === wanted);
    return similar.length > 1
      ? similar.find((other) => this.key(folder, other) === this.key(folder, name))
      : similar[0];
  }

  /** A folder that is missing or can't be read holds nothing. */
  listing(folder: string): Set<string> {
    const names = this.listings.get(folder) ?? new Set(unlessRefused(() => fs.readdirSync(folder)));
    this.listings.set(folder, names);
    return names;
  }

  ignoresCase(folder: string): boolean {
    return this.ignores(folder, CASE);
  }

  private mayIgnoreCase(folder: string, existing: string): boolean {
    const known = this.findsOtherCase.get(folder);
    if (known !== undefined) return known;
    const other = CASE.vary(existing);
    if (other === existing) return false;
    const isFound = isThere(path.join(folder, other));
    this.findsOtherCase.set(folder, isFound);
    return isFound;
  }

  private ignores(folder: string, difference: Difference): boolean {
    const question = `${difference.name} ${folder}`;
    const answer = this.ignored.get(question) ?? this.test(folder, difference);
    this.ignored.set(question, answer);
    return answer;
  }

  private test(folder: string, difference: Difference): boolean {
    // A new folder takes after the one that it is made in.
    const existing = [...upwardFrom(folder)].find((one) => fs.existsSync(`${one}/.`)) ?? folder;
    if (existing !== folder) return this.ignores(existing, difference);
    const names = this.listing(folder);
    for (const name of names) {
      const other = difference.vary(name);
      if (other !== name) return !names.has(other) && isThere(path.join(folder, other));
    }
    return testWithNewFile(folder, difference) ?? difference.isUsuallyIgnored;
  }
}

/** A change that may have renamed its file by case or Unicode form alone. */
interface SpelledChange extends Change {
  /** The spelling that the file had afterwards, if that is not `path`. */
  renamedTo?: string;
}

/**
 * Joins the changes whose paths are one file on this disk. A rename by case is journalled as a removal and a creation,
 * and reversing those one by one would remove the file. `changes` has one change for each path.
 */
export function joinSpellings(root: string, changes: Change[]): SpelledChange[] {
  const counts = new Map<string, number>();
  for (const { path: file } of changes) counts.set(folded(file), (counts.get(folded(file)) ?? 0) + 1);
  if (counts.size === changes.length) return changes;
  const spellings = new Spellings();
  const groups = new Map<string, [Change, ...Change[]]>();
  for (const change of changes) {
    const key = counts.get(folded(change.path)) === 1 ? change.path : spellings.identity(root, change.path);
    const group = groups.get(key);
    if (group) group.push(change);
    else groups.set(key, [change]);
  }
  return Array.from(groups.values(), (group) => {
    const last = group.findLast((change) => change.after);
    const first = group.find((change) => change.before) ?? last ?? group[0];
    if (!last || last === first) return first;
    return { ...first, after: last.after, outside: first.outside || last.outside, renamedTo: last.path };
  });
}

function mapNames(root: string, file: string, map: (folder: string, name: string) => string): string {
  // A plopfile may write on another drive.
  const top = path.parse(file).root;
  let folder = top || root;
  const mapped: string[] = [];
  for (const name of file.slice(top.length).split('/')) {
    mapped.push(name === '..' || name === '' ? name : map(folder, name));
    folder = path.join(folder, name);
  }
  return top + mapped.join('/');
}

/** For a folder that holds no name that could show the difference. The file is removed at once. */
function testWithNewFile(folder: string, difference: Difference): boolean | undefined {
  const name = `.xo-\u00e9-${process.pid}`;
  return unlessRefused(() => {
    fs.writeFileSync(path.join(folder, name), '', { flag: 'wx' });
    const isFound = isThere(path.join(folder, difference.vary(name)));
    fs.unlinkSync(path.join(folder, name));
    return isFound;
  });
}

function nameByInode(folder: string, name: string, names: Set<string>): string | undefined {
  const inodeOf = (one: string): bigint | undefined =>
    unlessRefused(() => fs.lstatSync(path.join(folder, one), { bigint: true }).ino);
  const inode = inodeOf(name);
  return inode ? [...names].find((other) => inodeOf(other) === inode) : undefined;
}

function isThere(file: string): boolean {
  return unlessRefused(() => fs.lstatSync(file, { throwIfNoEntry: false })) !== undefined;
}

function unlessRefused<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    // After any other error, such as a failing disk, a guess could take an existing file for a new one.
    if (['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'EROFS', 'EBUSY', 'ELOOP'].includes(systemCode(error) ?? '')) {
      return undefined;
    }
    throw error;
  }
}
