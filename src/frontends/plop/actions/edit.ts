import { encode } from '../../../base/encoding';
import { readText } from '../../../tree/text-files';
import { PlopError } from '../errors';
import { checkFields } from './check';
import type { Done, Step } from './step';

/** Changes the text of the file at the action's path, which must be there, and keeps its encoding. */
export async function editTarget(
  step: Step,
  edit: (text: string, name: string) => string | Promise<string>,
): Promise<Done> {
  checkFields(step.action);
  const target = step.target();
  const name = step.shown(target);
  const before = readText(step.tree, target);
  if (!before) {
    throw new PlopError('TARGET_NOT_FOUND', `File does not exist: ${name}`, {
      plopText: 'File does not exist',
      hint: "Check the action's path, or make that file first.",
    });
  }
  const text = await edit(before.text, name);
  if (text !== before.text) step.tree.write(target, encode({ text, encoding: before.encoding }, name));
  step.wrote();
  return { message: step.reported(target), preview: name };
}

export function matches(text: string, pattern: string | RegExp): boolean {
  return typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0;
}

export function warnOfNoMatch(step: Step, pattern: string | RegExp, name: string): void {
  const shown = typeof pattern === 'string' ? JSON.stringify(pattern) : pattern;
  step.warn(`The pattern ${shown} matches nothing in ${name}.`);
}
