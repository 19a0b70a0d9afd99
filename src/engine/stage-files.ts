import { type Awaitable, andThen } from '../base/awaitable';
import type { XoError } from '../base/errors';
import { masked } from '../tree/entry';
import type { Tree } from '../tree/tree';
import { type Conflicts, conflictError } from './conflicts';
import {
  type EditEffect,
  type FilesEffect,
  type PlannedFile,
  positionOf,
  type Step,
  withExistingTarget,
} from './effects';
import type { RunContext } from './run-context';
import type { Writer } from './written-files';

interface FileStagerOptions {
  /** All of the generator's steps. */
  steps: Step[];
  context: RunContext;
  writer: Writer;
  conflicts: Conflicts;
  locate(target: string): string;
  keepGoing: boolean;
  /** Gets the positions of the files that the project had already. */
  results: { found: string[]; matched: string[] };
}

interface LocatedFile {
  planned: PlannedFile;
  file: string;
}

/** Stages the whole files that one generator writes, and has each conflict with an existing file decided. */
export class FileStager {
  private readonly wasMissing: Set<string>;
  private editsByFile: Map<string, { index: number; edit: EditEffect }[]> | undefined;

  constructor(private readonly options: FileStagerOptions) {
    // A file that a command of this run makes is no conflict. The journal does not see one that git ignores,
    // so the targets that are missing are noted before any command runs.
    const effects = options.steps.map(({ effect }) => effect);
    const hasProgram = effects.some(({ kind }) => kind === 'program');
    const files = hasProgram ? effects.flatMap((effect) => (effect.kind === 'files' ? effect.files : [])) : [];
    this.wasMissing = new Set(
      files.map(({ target }) => target).filter((target) => !options.context.run.tree.exists(target)),
    );
  }

  /** In a run that keeps going, conflicting files are left out, and the error about them is returned. */
  stage(effect: FilesEffect, step: Step): Awaitable<XoError | undefined> {
    const { context, writer, locate } = this.options;
    const { tree } = context.run;
    const files = effect.files.map((planned) => ({ planned, file: locate(planned.target) }));
    const hasExisting = files.some(({ file }) => tree.exists(file));
    const decision = hasExisting ? this.decide(files, effect, step) : { wanted: files, refused: [] };
    return andThen(decision, ({ wanted, refused }) => {
      tree.attempt(() => {
        for (const { planned, file } of wanted) {
          if (planned.content) context.written.note(file, 'write', writer);
          stageFile(tree, file, planned);
        }
      });
      return refused.length > 0 ? conflictError(refused) : undefined;
    });
  }

  /** For a run that is going to be refused, so that the refusal lists every conflict. */
  async stageAllAfter(from: Step): Promise<void> {
    const { steps } = this.options;
    for (const step of steps.slice(steps.indexOf(from) + 1)) {
      if (step.effect.kind === 'files') await this.stage(step.effect, step);
    }
  }

  /** Which of the files are to be written, given those that the project has already. */
  private async decide(
    files: LocatedFile[],
    { ifExists }: FilesEffect,
    step: Step,
  ): Promise<{ wanted: LocatedFile[]; refused: string[] }> {
    const { context, writer, conflicts, keepGoing, results } = this.options;
    const { run, written } = context;
    const kept = new Set<number>();
    const refused: string[] = [];
    for (const [index, { planned, file }] of files.entries()) {
      const { content, target } = planned;
      const existing = run.tree.entry(file);
      if (!content || existing?.kind !== 'file') continue;
      if (ifExists !== 'keep' && (run.hasMade(file) || this.wasMissing.has(target))) continue;
      const edits = (): EditEffect[] => this.editsAfter(step, file);
      const format = writer.format ? (text: string) => written.formatted(text, file) : undefined;
      const choice = await conflicts.decide({ file, existing, content, ifExists, edits, format });
      const isRefused = choice === 'undecided' && keepGoing;
      if (isRefused) {
        refused.push(file);
        conflicts.giveUp(file);
      }
      const position = positionOf(step, planned.position ?? index);
      if (choice === 'same' || choice === 'overwrite') results.matched.push(position);
      if (choice === 'keep' || isRefused) results.found.push(position);
      if (choice === 'keep' || choice === 'same' || isRefused) kept.add(index);
    }
    return { wanted: files.filter((_, index) => !kept.has(index)), refused };
  }

  private editsAfter(from: Step, file: string): EditEffect[] {
    const { steps, context } = this.options;
    const { tree } = context.run;
    if (!this.editsByFile) {
      this.editsByFile = new Map();
      for (const [index, { effect }] of steps.entries()) {
        if (effect.kind !== 'edit') continue;
        const edit = withExistingTarget(effect, (target) => tree.exists(target));
        const edited = tree.locate(edit.target);
        const edits = this.editsByFile.get(edited) ?? [];
        edits.push({ index, edit });
        this.editsByFile.set(edited, edits);
      }
    }
    return (this.editsByFile.get(file) ?? [])
      .filter(({ index }) => index > steps.indexOf(from))
      .map(({ edit }) => edit);
  }
}

function stageFile(tree: Tree, file: string, { content, canRun }: PlannedFile): void {
  if (content) tree.write(file, content, { runBits: canRun ? masked(0o111) : 0 });
  else if (!tree.exists(file)) tree.set(file, { kind: 'folder', mode: masked(0o777) });
}
