import path from 'node:path';
import { similarity } from '../../../formats/layout';
import { type AppliedRecord, generatorsIn, type StoredRecord } from '../../../history/records';
import { GitHistory, type LastSeen } from '../../../project/git-history';
import { listProjectFiles } from '../../../project/project-files';
import { MANIFEST_FILE } from '../../../sources/search-paths';
import { isPlainPath } from '../../../transaction/stored-format';
import { sizeOf, statIfThere } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import type { RecordedRuns } from './old-version';
import { contentsOf, type FileItem, type OutputItem, type UnitItem } from './output';

const LEAST_SIMILARITY = 0.6;
/** Fewer words than this say too little about which file is which. */
const FEWEST_WORDS = 5;
const MOST_RENAMES = 20;
/** git keeps whole seconds, and so do some disks. */
const CLOCK_MILLISECONDS = 2000;

/** Finds where the user has moved the files that a run wrote or edited. */
export class MovedFiles {
  private readonly history: GitHistory;
  private projectFiles: string[] | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly runs: RecordedRuns,
  ) {
    this.history = new GitHistory(tree.root);
  }

  /** Looks for the missing files of `items`, and notes those that it finds in the record. Returns whether there were any. */
  async follow(stored: StoredRecord, items: OutputItem[]): Promise<boolean> {
    const missing = new Map<string, FileItem | UnitItem>();
    for (const item of contentsOf(items)) {
      // An env file is rarely committed, so one that is missing has not been moved.
      const isLost = !(item.kind === 'unit' && item.edit.variable) && !this.tree.exists(item.file);
      if (isLost && isPlainPath(item.target) && !missing.has(item.file)) missing.set(item.file, item);
    }
    if (missing.size === 0) return false;
    const outputs = await this.runs.outputsOf(this.runs.all);
    const generated = outputs.flatMap((output) =>
      output.items.filter((item): item is FileItem => item.kind === 'file' && !item.isKept),
    );
    const found = [...missing.values()].flatMap((item) => {
      const file = this.find(item, stored, generated);
      return file === undefined ? [] : { item, file };
    });
    const certain = found.filter(({ file }) => found.filter((other) => other.file === file).length === 1);
    for (const { item, file } of certain) noteMove(stored.record, item.target, file);
    this.runs.reset(stored);
    return certain.length > 0;
  }

  private find(item: FileItem | UnitItem, stored: StoredRecord, generated: FileItem[]): string | undefined {
    const others = generated.filter(({ target }) => target !== item.target);
    const owned = new Set(others.map(({ file }) => file));
    const isFree = (file: string): boolean => !owned.has(file) && this.tree.entryNoFollow(file)?.kind === 'file';
    const seen = this.history.lastSeen(item.file);
    const own = item.kind === 'file' ? item : generated.find(({ target }) => target === item.target);
    const texts = [own && textOf(own.content)?.text, seen && this.history.textIn(seen.commit, item.file)];
    const known = texts.filter((text) => text !== undefined);
    const likeness = (file: string, to = known): number => Math.max(0, ...to.map((text) => this.likeness(text, file)));
    const ranAt = Date.parse(stored.record.time) - CLOCK_MILLISECONDS;

    const renamed = this.lastName(seen);
    if (renamed !== undefined && isFree(renamed)) {
      // A rename from before the run is about an earlier file of the same name.
      const isSinceRun = (seen?.removedAt ?? ranAt) >= ranAt;
      if (isSinceRun || likeness(renamed, known.slice(0, own ? 1 : 0)) >= LEAST_SIMILARITY) return renamed;
    }
    if (known.length === 0) return undefined;

    // A file that stood beside this one, or that is older than the run, is a different file however alike they are.
    const older = this.history.filesIn(seen?.commit ?? this.history.commitBefore(stored.file));
    const isOlder = (file: string): boolean =>
      older.has(file) ||
      (item.kind === 'file' && (statIfThere(path.join(this.tree.root, file))?.birthtimeMs || ranAt) < ranAt);
    // Without the run's answers, a file is more likely a copy that was made for something else.
    const answers = generatorsIn(stored.record)
      .flatMap((record) => Object.values(record.answers))
      .flatMap((answer) => (typeof answer === 'string' ? wordsOf(answer) : []))
      .filter((word) => known.every((text) => text.toLowerCase().includes(word)));
    const hasAnswers = (file: string): boolean =>
      answers.every((word) => this.textAt(file).toLowerCase().includes(word));
    const rivals = others.flatMap(({ file, content }) => (this.tree.exists(file) ? [] : (textOf(content)?.text ?? [])));
    this.projectFiles ??= listCandidates(this.tree.root);
    const matches = this.projectFiles
      .filter((file) => hasSameKindOfName(file, item.file) && isFree(file) && !isOlder(file))
      .filter(
        (file) => likeness(file) >= LEAST_SIMILARITY && hasAnswers(file) && likeness(file, rivals) < likeness(file),
      );
    return matches.length === 1 ? matches[0] : undefined;
  }

  /** Follows renames until one ends at a file that exists. */
  private lastName(first: LastSeen | undefined): string | undefined {
    let file = first?.renamedTo;
    for (let count = 0; file !== undefined && !this.tree.exists(file); count++) {
      file = count < MOST_RENAMES ? this.history.lastSeen(file)?.renamedTo : undefined;
    }
    return file;
  }

  private likeness(text: string, file: string): number {
    const entry = this.tree.entry(file);
    const size = entry?.kind === 'file' ? sizeOf(entry.content) : 0;
    const words = new Set(wordsOf(text));
    if (size > text.length * 4 || size < text.length / 4 || words.size < FEWEST_WORDS) return 0;
    const other = this.textAt(file);
    // Counting shared words rules most files out, and costs far less than comparing them.
    const shared = new Set(wordsOf(other).filter((word) => words.has(word)));
    return shared.size * 2 < words.size ? 0 : similarity(text, other, file);
  }

  private textAt(file: string): string {
    const entry = this.tree.entry(file);
    return (entry?.kind === 'file' && textOf(entry.content)?.text) || '';
  }
}

/** Notes in a record where the file that its generator knows as `target` is now. */
export function noteMove(record: AppliedRecord, target: string, file: string): void {
  const moves = Object.entries({ ...record.moved, [target]: file });
  record.moved = Object.fromEntries(moves.filter(([from, to]) => from !== to && isPlainPath(from) && isPlainPath(to)));
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** A move keeps the name or the extension, unless it turns JavaScript into TypeScript. A backup copy keeps neither. */
function hasSameKindOfName(a: string, b: string): boolean {
  const [kindA, kindB] = [a, b].map((file) => path.posix.extname(file).replace(/^\.[cm]?[jt]sx?$/, '.js'));
  return kindA === kindB || path.posix.parse(a).name === path.posix.parse(b).name;
}

/** The project's files, without those of generators: templates and test cases look just like what they write. */
function listCandidates(root: string): string[] {
  const files = listProjectFiles(root);
  const generators = files
    .filter((file) => file.endsWith(`/${MANIFEST_FILE}`))
    .map((file) => file.slice(0, -MANIFEST_FILE.length));
  return files.filter((file) => !['.xo/', ...generators].some((folder) => file.startsWith(folder)));
}
