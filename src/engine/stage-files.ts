import type { XoError } from '../base/errors';
import type { GeneratorPlan } from '../frontends/manifest/generator-plan';
import type { Run } from '../transaction/run';
import { locateTarget } from '../tree/path-guard';
import { type Conflicts, inTheWay } from './conflicts';
import type { Edit, Files, Step } from './effects';
import { stageFile } from './stage-edit';

/** Stages the files of one generator's copy and template actions, minding those that are in the way. */
export class Placer {
  private readonly wasMissing: Set<string>;
  private editsByFile: Map<string, { index: number; edit: Edit }[]> | undefined;

  constructor(
    private readonly plan: GeneratorPlan,
    private readonly run: Run,
    private readonly conflicts: Conflicts,
    private readonly keepGoing: boolean,
  ) {
    // The journal does not see an ignored file that a command makes, so this is looked at before any command runs.
    const effects = plan.steps.map(({ effect }) => effect);
    const hasProgram = effects.some(({ kind }) => kind === 'program');
    const files = hasProgram ? effects.flatMap((effect) => (effect.kind === 'files' ? effect.files : [])) : [];
    this.wasMissing = new Set(files.map(({ target }) => target).filter((target) => !run.tree.exists(target)));
  }

  /** In a run that keeps going, the files that are in the way are left out, and the error about them is returned. */
  async place(effect: Files, step: Step): Promise<XoError | undefined> {
    const { tree } = this.run;
    const kept = new Set<number>();
    const refused: string[] = [];
    const files = effect.files.map((planned) => ({ planned, file: locateTarget(tree, planned.target) }));
    for (const [index, { planned, file }] of files.entries()) {
      const { content, target } = planned;
      const existing = tree.entry(file);
      if (!content || existing?.kind !== 'file') continue;
      if (effect.ifThere !== 'keep' && (this.run.hasMade(file) || this.wasMissing.has(target))) continue;
      const edits = (): Edit[] => this.editsAfter(step, file);
      const choice = await this.conflicts.decide({ file, existing, content, ifThere: effect.ifThere, edits });
      const isRefused = choice === 'undecided' && this.keepGoing;
      if (isRefused) {
        refused.push(file);
        this.conflicts.giveUp(file);
      }
      if (choice === 'same') this.plan.matched.push(`${step.index}.${index}`);
      if (choice === 'keep' || isRefused) this.plan.found.push(`${step.index}.${index}`);
      if (choice === 'keep' || choice === 'same' || isRefused) kept.add(index);
    }
    tree.attempt(() => {
      for (const [index, { planned, file }] of files.entries()) if (!kept.has(index)) stageFile(tree, file, planned);
    });
    return refused.length > 0 ? inTheWay(refused) : undefined;
  }

  /** For a run that is already lost, so that its refusal lists every file that is in the way. */
  async placeAllAfter(from: Step): Promise<void> {
    for (const step of this.plan.steps) {
      if (step.index > from.index && step.effect.kind === 'files') await this.place(step.effect, step);
    }
  }

  private editsAfter(from: Step, file: string): Edit[] {
    if (!this.editsByFile) {
      this.editsByFile = new Map();
      for (const { index, effect } of this.plan.steps) {
        if (effect.kind !== 'edit') continue;
        const edited = this.run.tree.locate(effect.target);
        const edits = this.editsByFile.get(edited) ?? [];
        edits.push({ index, edit: effect });
        this.editsByFile.set(edited, edits);
      }
    }
    return (this.editsByFile.get(file) ?? []).filter(({ index }) => index > from.index).map(({ edit }) => edit);
  }
}
