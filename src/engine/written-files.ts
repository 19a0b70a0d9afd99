import { type DecodedText, decode, encode } from '../base/encoding';
import { XoError } from '../base/errors';
import { LIMITS } from '../base/limits';
import { findSyntaxError } from '../formats/registry';
import { splitLines } from '../formats/text/splices';
import type { Formatter } from '../project/formatter';
import { sizeOf } from '../tree/entry';
import type { Tree } from '../tree/tree';

const LONGEST_EXCERPT = 160;

/** The generator that writes a file. */
export interface Writer {
  /** Whether its files are to be formatted. */
  format?: boolean | undefined;
  /** The fetched generator that has to be trusted, if there is one. */
  untrusted?: string | undefined;
}

interface WrittenFile extends Writer {
  file: string;
  isNew: boolean;
  /** Its text when the run began. Undefined for a new file, and for one that is binary or very large. */
  original: string | undefined;
  /** What the syntax check compares with: the original, or a new file's text before its first edit. */
  baseline: string | undefined;
  isEdited: boolean;
}

/** The files that a run's actions write, for the formatter and the syntax check that follow the last action. */
export class WrittenFiles {
  private readonly files = new Map<string, WrittenFile>();
  private readonly movedByUntrusted = new Map<string, string>();
  private formatter: Promise<Formatter | undefined> | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly warn: (message: string) => void,
  ) {}

  /** Call it before a file is staged. `file` is from `tree.locate`. */
  note(file: string, how: 'write' | 'edit', { format, untrusted }: Writer = {}): void {
    let written = this.files.get(file);
    if (!written) {
      const isNew = !this.tree.exists(file);
      const original = isNew ? undefined : this.textOf(file)?.text;
      written = { file, isNew, original, baseline: original, isEdited: false };
      this.files.set(file, written);
    }
    if (how === 'edit' && !written.isEdited) {
      written.baseline ??= this.textOf(file)?.text;
      written.isEdited = true;
    }
    written.format ||= format;
    written.untrusted ??= untrusted;
  }

  /** Notes a file that arrives by a move. Its text is not the run's own, so it is neither formatted nor checked. */
  noteMove(file: string, untrusted: string | undefined): void {
    if (untrusted !== undefined) this.movedByUntrusted.set(file, untrusted);
  }

  /** The files that fetched generators have written or moved. A moved one has no original. */
  byUntrusted(): Pick<WrittenFile, 'file' | 'untrusted' | 'original'>[] {
    const moved = Array.from(this.movedByUntrusted, ([file, untrusted]) => ({ file, untrusted, original: undefined }));
    return [...moved, ...this.all().filter(({ file, untrusted }) => untrusted && !this.movedByUntrusted.has(file))];
  }

  all(): WrittenFile[] {
    return [...this.files.values()];
  }

  textOf(file: string): DecodedText | undefined {
    const entry = this.tree.entry(file);
    const bytes = entry?.kind === 'file' && sizeOf(entry.content) <= LIMITS.textBytes && this.tree.read(file);
    return bytes ? decode(bytes) : undefined;
  }

  /** `text` as the project's formatter would leave it. Undefined if there is none, or it does not take the file. */
  async formatted(text: string, file: string): Promise<string | undefined> {
    this.formatter ??= import('../project/formatter').then(({ findFormatter }) =>
      findFormatter(this.tree.root, this.warn),
    );
    return (await this.formatter)?.format(text, file);
  }

  /** Formats the new files that are meant to be, and those edited files that were formatted before the run. */
  async format(except = new Set<string>()): Promise<void> {
    // A command of this run may have installed the formatter.
    this.formatter = undefined;
    for (const { file, isNew, original } of this.all().filter(({ file, format }) => format && !except.has(file))) {
      // A command may have put a link there since, which can lead out of the project.
      if (this.tree.locate(file).toLowerCase() !== file.toLowerCase()) continue;
      const now = this.textOf(file);
      if (!now || now.text === original) continue;
      if (!isNew && (original === undefined || (await this.formatted(original, file)) !== original)) continue;
      const text = await this.formatted(now.text, file);
      if (text !== undefined && text !== now.text) this.tree.write(file, encode({ ...now, text }, file));
    }
  }

  /** Refuses, or warns of, each file that parsed before the run changed it and does not parse now. */
  checkSyntax(onError: 'refuse' | 'warn'): void {
    const broken: string[] = [];
    for (const { file, baseline, isEdited } of this.files.values()) {
      const text = baseline !== undefined || isEdited ? this.textOf(file)?.text : undefined;
      const problem = text === undefined || text === baseline ? undefined : describeSyntaxError(text, file, baseline);
      if (!problem || (baseline !== undefined && findSyntaxError(baseline, file))) continue;
      // A file that an edit made from nothing has broken nothing that worked.
      if (onError === 'refuse' && baseline !== undefined) broken.push(problem);
      else this.warn(`This run leaves a file that does not parse.\n${problem}`);
    }
    if (broken.length === 0) return;
    const files = broken.length === 1 ? 'a file that does' : `${broken.length} files that do`;
    throw new XoError('BROKEN_SYNTAX', `This run would leave ${files} not parse.\n${broken.join('\n')}`, {
      hint: 'Check the answers and the edits of that file. To see the edits, add --force --diff; to make them all the same, add --force.',
    });
  }
}

/** The place and the reason, and the line with a mark under the place. Undefined if the text parses. */
export function describeSyntaxError(text: string, file: string, before?: string): string | undefined {
  const problem = findSyntaxError(text, file, before);
  if (!problem) return undefined;
  const { line, column, reason } = problem;
  const start = Math.max(0, column - LONGEST_EXCERPT / 2);
  const excerpt = (splitLines(text)[line - 1] ?? '').slice(start, start + LONGEST_EXCERPT);
  const indent = excerpt.slice(0, Math.max(0, column - 1 - start)).replace(/[^\t]/g, ' ');
  return `  ${file}:${line}:${column}: ${reason}${excerpt.trim() ? `\n    ${excerpt}\n    ${indent}^` : ''}`;
}
