import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import { namesIn } from '../../tree/entry';
import { excludeRules, textIfReadable } from './gitignore';
import { isMadeSince } from './new-repositories';
import { type Repository, withVariables } from './repository';

// Past this, linking each loose object would slow every run with a command. Packs are few, and are always linked.
const MOST_LOOSE_OBJECTS = 2000;
const OBJECT_FOLDERS = 256;

/**
 * What tracking needs of a repository, as it was at the start: the index, the exclude rules, the config and the
 * objects. With these, a command can't hide its changes by staging or committing, nor lose files by replacing `.git`.
 */
export class SavedRepository {
  readonly excludes: string;
  readonly excludeFile: string;
  private readonly indexFile: string;
  private readonly index: { descriptor: number; stats: fs.Stats } | undefined;
  private readonly texts: [string, string][];

  /** `folder` becomes a git folder of its own. */
  constructor(
    private readonly repository: Repository,
    private readonly folder: string,
    private readonly startedAt: number,
  ) {
    const { gitFolder, commonFolder } = repository;
    this.excludes = excludeRules(repository);
    this.excludeFile = path.join(folder, 'excludes');
    this.indexFile = path.join(folder, 'index');
    const copied = ['config', 'info/attributes', 'objects/info/alternates'];
    this.texts = [
      ['HEAD', 'ref: refs/heads/none\n'],
      ['excludes', this.excludes],
      ...copied.map((name): [string, string] => [name, textIfReadable(path.join(commonFolder, name))]),
    ];
    this.writeTexts();
    this.linkObjects();
    const stats = fs.statSync(path.join(gitFolder, 'index'), { throwIfNoEntry: false });
    if (!stats) return;
    fs.copyFileSync(path.join(gitFolder, 'index'), this.indexFile);
    this.backdate(stats);
    this.index = { descriptor: fs.openSync(this.indexFile, 'r'), stats };
  }

  /** The repository to ask now. It writes again what a command has deleted, as `git clean -x` does. */
  open(): Repository {
    if (!fs.existsSync(this.excludeFile)) this.writeTexts();
    if (this.index && !fs.existsSync(this.indexFile)) {
      // The bytes of a deleted file last while it is open.
      const bytes = Buffer.allocUnsafe(fs.fstatSync(this.index.descriptor).size);
      fs.readSync(this.index.descriptor, bytes, 0, bytes.length, 0);
      fs.writeFileSync(this.indexFile, bytes, { mode: 0o600 });
      this.backdate(this.index.stats);
    }
    const { gitFolder } = this.repository;
    const isIntact = fs.existsSync(path.join(gitFolder, 'HEAD')) && !isMadeSince(gitFolder, this.startedAt);
    // The quotes let the path hold the character that separates the entries of this list.
    const objects = `"${path.join(this.folder, 'objects').replace(/["\\]/g, '\\$&')}"`;
    const location = isIntact ? { GIT_ALTERNATE_OBJECT_DIRECTORIES: objects } : { GIT_DIR: this.folder };
    return withVariables(this.repository, { ...location, GIT_INDEX_FILE: this.indexFile });
  }

  close(): void {
    if (this.index) fs.closeSync(this.index.descriptor);
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private writeTexts(): void {
    for (const name of ['refs', 'info', 'objects/info']) {
      fs.mkdirSync(path.join(this.folder, name), { recursive: true, mode: 0o700 });
    }
    for (const [name, text] of this.texts) fs.writeFileSync(path.join(this.folder, name), text, { mode: 0o600 });
  }

  // Hard links take no space. Where the disk has none, a file that is lost with its object is reported.
  private linkObjects(): void {
    const { gitFolder, commonFolder } = this.repository;
    const link = (from: string, folder: string, names: string[]): void => {
      fs.mkdirSync(path.join(this.folder, folder), { recursive: true });
      for (const name of names) fs.linkSync(path.join(from, folder, name), path.join(this.folder, folder, name));
    };
    const objectsIn = (folder: string): string[] =>
      namesIn(path.join(commonFolder, 'objects', folder)).filter((name) => /^[\da-f]+$|\.(pack|idx)$/.test(name));
    try {
      const sharedIndexes = namesIn(gitFolder).filter((name) => name.startsWith('sharedindex.'));
      link(gitFolder, '', sharedIndexes);
      link(commonFolder, 'objects/pack', objectsIn('pack'));
      // Objects are spread evenly over their folders, so four folders give an estimate.
      if ((['00', '40', '80', 'c0'].flatMap(objectsIn).length * OBJECT_FOLDERS) / 4 > MOST_LOOSE_OBJECTS) return;
      const folders = namesIn(path.join(commonFolder, 'objects')).filter((name) => name.length === 2);
      for (const folder of folders) link(commonFolder, `objects/${folder}`, objectsIn(folder));
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }

  // git trusts a file's timestamps only if they are older than the index, so the copy must be no younger.
  private backdate({ atime, mtimeMs }: fs.Stats): void {
    fs.utimesSync(this.indexFile, atime, Math.floor(mtimeMs / 1000));
  }
}
