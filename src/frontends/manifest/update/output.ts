import path from 'node:path';
import { decode, encode } from '../../../base/encoding';
import type { InterruptCheck } from '../../../base/host';
import { isInside, relativePath } from '../../../base/paths';
import {
  atStep,
  type EditEffect,
  type FilesEffect,
  handleEffect,
  type ProgramEffect,
  positionOf,
  type Step,
  withEdit,
} from '../../../engine/effects';
import type { EditUnit } from '../../../formats/edit';
import type { AppliedRecord } from '../../../history/records';
import { bytesOf, type Content, isDigest } from '../../../tree/entry';
import type { Tree } from '../../../tree/tree';
import type { GeneratorPlan } from '../generator-plan';
import { loopKeyOf } from '../plan';

interface FromStep {
  step: Step;
  plan: GeneratorPlan;
  /** As in a record's `found`. */
  position: string;
  /** The ids of the calls that lead to the step, and its own, joined by slashes. */
  stepPath: string;
  /** Equal for two items that were made for the same items of every loop around them. */
  loopKey: string;
  /** The fetched generator that the step belongs to, or that led to it. */
  untrusted: string | undefined;
}

interface InFile extends FromStep {
  /** The path as the generator spells it. */
  target: string;
  /** Where the file is, from the root: links are followed, and so is a move. It has not been through the path guard. */
  file: string;
}

/** A file that the generator writes, with its own edits of it worked in. */
export interface FileItem extends InFile {
  kind: 'file';
  content: Content;
  unedited: Content;
  edits: { edit: EditEffect; units(): UnitItem[] }[];
  canRun: boolean;
  /** The generator's file that it comes from. */
  source: string | undefined;
  ifExists: FilesEffect['ifExists'];
  /** The project's own file was kept in its place. */
  isKept: boolean;
}

export interface UnitItem extends InFile {
  kind: 'unit';
  unit: EditUnit;
  edit: EditEffect;
}

export interface DeleteItem extends InFile {
  kind: 'delete';
}

export interface ProgramItem extends FromStep {
  kind: 'program';
  program: ProgramEffect;
}

/** One thing that a generator puts into a project, or does to it. */
export type OutputItem = FileItem | UnitItem | DeleteItem | ProgramItem;

/** Whether the project had it before the generator ran. */
export function wasFound({ plan, position }: FromStep): boolean {
  return plan.found.includes(position);
}

/** Whether the project had a file there, which the generator matched or overwrote. */
export function wasMatched({ plan, position }: FromStep): boolean {
  return plan.matched.includes(position);
}

/** What a unit replaced. Null if that is not recorded, and undefined if it replaced nothing. */
export function replacedBy({ plan, position }: FromStep): string | null | undefined {
  return plan.previous[position];
}

export function noteReplaced({ plan, position }: FromStep, previous: string | null | undefined): void {
  if (previous === undefined) delete plan.previous[position];
  else plan.previous[position] = previous;
}

/** Whether the generator put it there, if only in the place of the project's own value. */
export function wasWritten(item: FromStep): boolean {
  return !wasFound(item) || replacedBy(item) !== undefined;
}

export function markFound(item: FromStep): void {
  if (!wasFound(item)) item.plan.found.push(item.position);
}

/** Stands for the file that a unit is in. It counts as found if the project had that file, and it may end up empty. */
export function fileOfUnit(item: UnitItem): FromStep {
  return { ...item, position: positionOf(item.step, 'file') };
}

/** The units that were worked into a file. */
export function unitsIn({ edits }: FileItem): UnitItem[] {
  return edits.flatMap(({ units }) => units());
}

/** The files and units among `items`. */
export function contentsOf(items: OutputItem[]): (FileItem | UnitItem)[] {
  return items.filter((item) => item.kind === 'file' || item.kind === 'unit');
}

interface OutputOptions {
  tree: Tree;
  moved: AppliedRecord['moved'];
  /** The files that the recorded run chose from lists of targets. */
  chosen: string[];
  isKept(item: Omit<FileItem, 'isKept'>): boolean;
  allowInterrupt: InterruptCheck;
}

/** All that a version of a generator and its callees put into a project, in order. */
export async function outputOf(first: GeneratorPlan, options: OutputOptions): Promise<OutputItem[]> {
  const { tree, moved = {}, chosen, isKept, allowInterrupt } = options;
  let items: OutputItem[] = [];
  const written = new Map<string, FileItem>();
  const spelled = (target: string): string => relativePath(tree.root, path.resolve(tree.root, target));
  const placeOf = (generated: string): Pick<InFile, 'target' | 'file'> => {
    const target = spelled(generated);
    const to = Object.hasOwn(moved, target) ? moved[target] : undefined;
    const isMovedBack = to !== undefined && !tree.exists(to) && tree.exists(target);
    return { target, file: tree.locate(to === undefined || isMovedBack ? target : to) };
  };
  // The earlier choice holds while its file is there. If it is not, another name in the list may be its new name.
  const choose = (targets: string[]): string | undefined => {
    const isThere = (target: string): boolean => written.has(placeOf(target).file) || tree.exists(placeOf(target).file);
    const earlier = targets.filter((target) => chosen.includes(tree.locate(target)));
    return [...earlier, ...targets].find(isThere) ?? earlier[0];
  };

  const addFiles = ({ files, ifExists }: FilesEffect, at: (index: number) => FromStep): void => {
    for (const [index, { target, content, canRun, source, position = index }] of files.entries()) {
      const place = placeOf(target);
      const earlier = written.get(place.file);
      if (!content || (earlier && ifExists === 'keep')) continue;
      const fields = { ...at(position), ...place, content, unedited: content, edits: [], canRun, source, ifExists };
      const item: FileItem = { kind: 'file', ...fields, isKept: isKept({ kind: 'file', ...fields }) };
      if (earlier) Object.assign(earlier, item);
      else items.push(item);
      written.set(place.file, earlier ?? item);
    }
  };
  const addEdit = (listed: EditEffect, at: (index: number) => FromStep): void => {
    const generated = (listed.targets.length > 1 && choose(listed.targets)) || listed.target;
    if (listed.targets.length > 1) at(0).plan.targets.push(tree.locate(generated));
    const place = placeOf(generated);
    const edit = listed.withTarget(Object.hasOwn(moved, place.target) ? place.file : generated);
    const units = (): UnitItem[] =>
      edit.units().map((unit, index) => ({ kind: 'unit', ...at(index), ...place, unit, edit }));
    const own = written.get(place.file);
    if (own && workIn(edit, own)) own.edits.push({ edit, units });
    else for (const unit of units()) items.push(unit);
  };
  const addDeletion = (target: string, from: FromStep): void => {
    const file = tree.locateNoFollow(target);
    items = items.filter((item) => item.kind === 'program' || item.kind === 'delete' || !isInside(file, item.file));
    for (const other of written.keys()) if (isInside(file, other)) written.delete(other);
    items.push({ kind: 'delete', ...from, target: spelled(target), file });
  };
  const visit = async (plan: GeneratorPlan, above?: FromStep): Promise<void> => {
    const untrusted = plan.generator.source.untrustedSource?.name ?? above?.untrusted;
    plan.targets = [];
    for (const step of plan.steps) {
      await allowInterrupt();
      const stepPath = above ? `${above.stepPath}/${step.id}` : String(step.id);
      const loopKey = (above?.loopKey ?? '') + loopKeyOf(step.id);
      const from = { step, plan, stepPath, loopKey, untrusted };
      const at = (index: number): FromStep => ({ ...from, position: positionOf(step, index) });
      const callee = plan.calls.get(step.id);
      try {
        await handleEffect<unknown>(step, {
          files: (effect) => addFiles(effect, at),
          edit: (effect) => addEdit(effect, at),
          delete: ({ target }) => addDeletion(target, at(0)),
          program: (program) => items.push({ kind: 'program', program, ...at(0) }),
          call: () => callee && visit(callee, at(0)),
        });
      } catch (error) {
        throw atStep(error, step);
      }
    }
  };
  await visit(first);
  return items;
}

function workIn(edit: EditEffect, item: FileItem): boolean {
  const decoded = !item.isKept && !isDigest(item.content) ? decode(bytesOf(item.content)) : undefined;
  if (!decoded) return false;
  try {
    item.content = encode({ ...decoded, text: withEdit(decoded.text, edit) }, item.file);
    return true;
  } catch {
    // The edit may depend on what a command does to the file, so it is made in the project instead.
    return false;
  }
}
