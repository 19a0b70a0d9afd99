import { decode, encode } from '../../../base/encoding';
import {
  atStep,
  type EditEffect,
  type FilesEffect,
  type ProgramEffect,
  type Step,
  withEdit,
} from '../../../engine/effects';
import type { EditUnit } from '../../../formats/edit';
import { bytesOf, type Content, isDigest } from '../../../tree/entry';
import { locateTarget } from '../../../tree/path-guard';
import type { Tree } from '../../../tree/tree';
import type { GeneratorPlan } from '../generator-plan';

interface Placed {
  step: Step;
  plan: GeneratorPlan;
  /** As in a record's `found`. */
  position: string;
}

/** A file that the generator wrote, with its own edits of it worked in. */
export interface FileItem extends Placed {
  kind: 'file';
  file: string;
  content: Content;
  unedited: Content;
  edits: { edit: EditEffect; units(): UnitItem[] }[];
  canRun: boolean;
  /** The project's own file was kept in its place. */
  isKept: boolean;
}

export interface UnitItem extends Placed {
  kind: 'part';
  file: string;
  unit: EditUnit;
  edit: EditEffect;
}

export interface ProgramItem extends Placed {
  kind: 'program';
  program: ProgramEffect & { summary: string };
}

export type OutputItem = FileItem | UnitItem | ProgramItem;

export function wasFound({ plan, position }: Placed): boolean {
  return plan.found.includes(position);
}

export function wasMatched({ plan, position }: Placed): boolean {
  return plan.matched.includes(position);
}

export function markFound(item: Placed): void {
  if (!wasFound(item)) item.plan.found.push(item.position);
}

/** All that a version of a generator and its callees put into a project, in order. */
export function outputOf(
  first: GeneratorPlan,
  tree: Tree,
  isKept: (placed: Placed, file: string, ifExists: FilesEffect['ifExists']) => boolean,
): OutputItem[] {
  const items: OutputItem[] = [];
  const written = new Map<string, FileItem>();
  const add = (step: Step, plan: GeneratorPlan): void => {
    const { effect } = step;
    const at = (index: number): Placed => ({ step, plan, position: `${step.id}.${index}` });
    if (effect.kind === 'error') throw effect.error;
    if (effect.kind === 'program') items.push({ kind: 'program', program: effect, ...at(0) });
    if (effect.kind === 'call') visit(plan.calls.get(step.id));
    if (effect.kind === 'edit') {
      const file = locateTarget(tree, effect.target);
      const units = (): UnitItem[] =>
        effect.units().map((unit, index) => ({ kind: 'part', file, unit, edit: effect, ...at(index) }));
      const own = written.get(file);
      if (own && workIn(effect, own)) own.edits.push({ edit: effect, units });
      else items.push(...units());
    }
    if (effect.kind !== 'files') return;
    for (const [index, { target, content, canRun }] of effect.files.entries()) {
      const file = locateTarget(tree, target);
      const earlier = written.get(file);
      if (!content || (earlier && effect.ifExists === 'keep')) continue;
      const item: FileItem = {
        kind: 'file',
        file,
        content,
        unedited: content,
        edits: [],
        canRun,
        isKept: isKept(at(index), file, effect.ifExists),
        ...at(index),
      };
      if (earlier) Object.assign(earlier, item);
      else items.push(item);
      written.set(file, earlier ?? item);
    }
  };
  const visit = (plan: GeneratorPlan | undefined): void => {
    for (const step of plan?.steps ?? []) {
      try {
        if (plan) add(step, plan);
      } catch (error) {
        throw atStep(error, step);
      }
    }
  };
  visit(first);
  return items;
}

function workIn(edit: EditEffect, item: FileItem): boolean {
  const decoded = !item.isKept && !isDigest(item.content) ? decode(bytesOf(item.content)) : undefined;
  if (!decoded) return false;
  try {
    item.content = encode({ ...decoded, text: withEdit(decoded.text, edit) }, item.file);
    return true;
  } catch {
    // The edit may rest on what a command does to the file, so it is made in the project instead.
    return false;
  }
}
