import path from 'node:path';
import { sameIgnoringLayout, similarity } from '../../../formats/layout';
import { GitHistory, type LastSeen } from '../../../project/git-history';
import { listProjectFiles } from '../../../project/project-files';
import { MANIFEST_FILE } from '../../../sources/search-paths';
import { type Content, sameContent, sizeOf, statIfThere } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';

const LEAST_SIMILARITY = 0.6;
/** Fewer words than this say too little about which file is which. */
const FEWEST_WORDS = 5;
const MOST_RENAMES = 20;
/** git keeps whole seconds, and so do some disks. */
const CLOCK_MILLISECONDS = 2000;

/** What is known of a file that is no longer where a run left it. */
interface MissingFile {
  file: string;
  /** What the run left in it, if that is known. */
  content: Content | undefined;
  /** Whether the run made it. Otherwise the run only edited it. */
  isGenerated: boolean;
  /** When the run took place, and its record, whose first commit dates it in git's history. */
  run: { time: string; recordFile: string | undefined };
  /** The files of other runs and actions. */
  isOwned(file: string): boolean;
  /** The run's answers. A file without them is more likely a copy that was made for something else. */
  answers?: string[];
  /** The texts of the other missing files, which a candidate may resemble even more. */
  rivals?: string[];
  /** Whether a file has the run's edits. It is asked when the rest of the file's content is not known. */
  hasEdits?(file: string, text: string): boolean;
}

/** Finds where the user has moved a file, if git's history or its content points to exactly one place. */
export class MoveFinder {
  private readonly history: GitHistory;
  private projectFiles: string[] | undefined;
  private readonly texts = new Map<string, string>();
  private readonly words = new Map<string, Set<string>>();
  private readonly likenesses = new Map<string, Map<string, number>>();

  constructor(private readonly tree: Tree) {
    this.history = new GitHistory(tree.root);
  }

  find(missing: MissingFile): string | undefined {
    const { file: from, content, isGenerated, run } = missing;
    const isFree = (file: string): boolean => !missing.isOwned(file) && this.tree.entryNoFollow(file)?.kind === 'file';
    const seen = this.history.lastSeen(from);
    const own = content && textOf(content)?.text;
    const known = [own, seen && this.history.textIn(seen.commit, from)].filter((text) => text !== undefined);
    const ranAt = Date.parse(run.time) - CLOCK_MILLISECONDS;

    const renamed = this.lastName(seen);
    if (renamed !== undefined && isFree(renamed)) {
      // A rename from before the run is about an earlier file of the same name.
      const isSinceRun = (seen?.removedAt ?? ranAt) >= ranAt;
      if (isSinceRun || this.likeness(own ?? '', renamed) >= LEAST_SIMILARITY) return renamed;
    }

    // A file that stood beside this one, or that is older than the run, is a different file however alike they are.
    const older = this.history.filesIn(
      seen?.commit ?? (run.recordFile ? this.history.commitBefore(run.recordFile) : 'HEAD'),
    );
    const isOlder = (file: string): boolean => {
      const stats = older.has(file) ? undefined : statIfThere(path.join(this.tree.root, file));
      return !stats || ((isGenerated ? stats.birthtimeMs : stats.mtimeMs) || ranAt) < ranAt;
    };
    const answers = (missing.answers ?? [])
      .flatMap(wordsOf)
      .filter((word) => known.every((text) => text.toLowerCase().includes(word)));
    const isAlike = (file: string): boolean => {
      const likeness = Math.max(0, ...known.map((one) => this.likeness(one, file)));
      if (likeness < LEAST_SIMILARITY) return false;
      const text = this.textAt(file).toLowerCase();
      const isNearer = (rival: string): boolean => this.likeness(rival, file) >= likeness;
      return answers.every((word) => text.includes(word)) && !missing.rivals?.some(isNearer);
    };
    // A short or binary file, or a few edits, say little alone. Together with the same name they say enough.
    const isNamesake = (file: string): boolean =>
      path.posix.parse(file).name === path.posix.parse(from).name &&
      (content ? this.holds(file, content) : Boolean(missing.hasEdits?.(file, this.textAt(file))));
    this.projectFiles ??= listCandidates(this.tree.root);
    const matches = this.projectFiles.filter(
      (file) => hasSameKindOfName(file, from) && isFree(file) && !isOlder(file) && (isNamesake(file) || isAlike(file)),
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

  private holds(file: string, content: Content): boolean {
    const text = textOf(content)?.text;
    if (text !== undefined) return text.trim() !== '' && sameIgnoringLayout(text, this.textAt(file), file);
    const entry = this.tree.entry(file);
    return entry?.kind === 'file' && sameContent(entry.content, content);
  }

  /** When a folder has moved, each of its files is compared with each, more than once. So the results are kept. */
  private likeness(text: string, file: string): number {
    const results = this.likenesses.get(text) ?? new Map<string, number>();
    const result = results.get(file) ?? this.compare(text, file);
    this.likenesses.set(text, results.set(file, result));
    return result;
  }

  private compare(text: string, file: string): number {
    const entry = this.tree.entry(file);
    const size = entry?.kind === 'file' ? sizeOf(entry.content) : 0;
    if (size > text.length * 4 || size < text.length / 4) return 0;
    const other = this.textAt(file);
    const [words, otherWords] = [this.wordsIn(text), this.wordsIn(other)];
    // Counting shared words rules most files out, and costs far less than comparing them.
    const shared = [...words].filter((word) => otherWords.has(word));
    return words.size < FEWEST_WORDS || shared.length * 2 < words.size ? 0 : similarity(text, other, file);
  }

  private wordsIn(text: string): Set<string> {
    const words = this.words.get(text) ?? new Set(wordsOf(text));
    this.words.set(text, words);
    return words;
  }

  private textAt(file: string): string {
    const entry = this.texts.has(file) ? undefined : this.tree.entry(file);
    if (entry?.kind === 'file') this.texts.set(file, textOf(entry.content)?.text ?? '');
    return this.texts.get(file) ?? '';
  }
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** A move keeps the name or the extension, unless it turns JavaScript into TypeScript. A backup copy keeps neither. */
export function hasSameKindOfName(a: string, b: string): boolean {
  const [kindA, kindB] = [a, b].map((file) => path.posix.extname(withScriptsAsJs(file)));
  return kindA === kindB || path.posix.parse(a).name === path.posix.parse(b).name;
}

export function withScriptsAsJs(file: string): string {
  return file.replace(/\.[cm]?[jt]sx?$/, '.js');
}

/** The project's files, without those of generators: templates and test cases look just like what they write. */
export function listCandidates(root: string): string[] {
  const files = listProjectFiles(root);
  const generators = files
    .filter((file) => file.endsWith(`/${MANIFEST_FILE}`))
    .map((file) => file.slice(0, -MANIFEST_FILE.length));
  return files.filter((file) => !['.xo/', ...generators].some((folder) => file.startsWith(folder)));
}
