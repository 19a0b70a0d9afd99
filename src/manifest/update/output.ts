import { decode, encode } from '../../base/encoding';
import { bytesOf, type Content, isDigest } from '../../project/entry';
import { locateTarget } from '../../project/target';
import type { Tree } from '../../project/tree';
import type { Application } from '../application';
import { atStep } from '../plan';
import { type Edit, type Files, type Part, type Program, type Step, withEdit } from '../step';

interface Placed {
  step: Step;
  application: Application;
  /** As in a record's `found`. */
  position: string;
}

/** A file that the generator wrote, with its own edits of it worked in. */
export interface FilePiece extends Placed {
  kind: 'file';
  file: string;
  content: Content;
  unedited: Content;
  edits: { edit: Edit; parts(): PartPiece[] }[];
  canRun: boolean;
  /** The project's own file was kept in its place. */
  isKept: boolean;
}

export interface PartPiece extends Placed {
  kind: 'part';
  file: string;
  part: Part;
  edit: Edit;
}

export interface ProgramPiece extends Placed {
  kind: 'program';
  program: Program & { summary: string };
}

export type Piece = FilePiece | PartPiece | ProgramPiece;

export function wasFound({ application, position }: Placed): boolean {
  return application.found.includes(position);
}

export function wasMatched({ application, position }: Placed): boolean {
  return application.matched.includes(position);
}

export function markFound(piece: Placed): void {
  if (!wasFound(piece)) piece.application.found.push(piece.position);
}

/** All that a version of a generator and its callees put into a project, in order. */
export function outputOf(
  first: Application,
  tree: Tree,
  isKept: (placed: Placed, file: string, ifThere: Files['ifThere']) => boolean,
): Piece[] {
  const pieces: Piece[] = [];
  const written = new Map<string, FilePiece>();
  const add = (step: Step, application: Application): void => {
    const { effect } = step;
    const at = (index: number): Placed => ({ step, application, position: `${step.index}.${index}` });
    if (effect.kind === 'fault') throw effect.error;
    if (effect.kind === 'program') pieces.push({ kind: 'program', program: effect, ...at(0) });
    if (effect.kind === 'call') visit(application.calls.get(step.index));
    if (effect.kind === 'edit') {
      const file = locateTarget(tree, effect.target);
      const parts = (): PartPiece[] =>
        effect.parts().map((part, index) => ({ kind: 'part', file, part, edit: effect, ...at(index) }));
      const own = written.get(file);
      if (own && workIn(effect, own)) own.edits.push({ edit: effect, parts });
      else pieces.push(...parts());
    }
    if (effect.kind !== 'files') return;
    for (const [index, { target, content, canRun }] of effect.files.entries()) {
      const file = locateTarget(tree, target);
      const earlier = written.get(file);
      if (!content || (earlier && effect.ifThere === 'keep')) continue;
      const piece: FilePiece = {
        kind: 'file',
        file,
        content,
        unedited: content,
        edits: [],
        canRun,
        isKept: isKept(at(index), file, effect.ifThere),
        ...at(index),
      };
      if (earlier) Object.assign(earlier, piece);
      else pieces.push(piece);
      written.set(file, earlier ?? piece);
    }
  };
  const visit = (application: Application | undefined): void => {
    for (const step of application?.steps ?? []) {
      try {
        if (application) add(step, application);
      } catch (error) {
        throw atStep(error, step);
      }
    }
  };
  visit(first);
  return pieces;
}

function workIn(edit: Edit, piece: FilePiece): boolean {
  const decoded = !piece.isKept && !isDigest(piece.content) ? decode(bytesOf(piece.content)) : undefined;
  if (!decoded) return false;
  try {
    piece.content = encode({ ...decoded, text: withEdit(decoded.text, edit) }, piece.file);
    return true;
  } catch {
    // The edit may rest on what a command does to the file, so it is made in the project instead.
    return false;
  }
}
