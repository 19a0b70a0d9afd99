import { encode } from '../../../base/encoding';
import { lineEndingOf, withLineEnding } from '../../../base/lines';
import { toReplacement } from '../../../templates/handlebars/as-text';
import { readText } from '../../../tree/text-files';
import { PlopError } from '../errors';
import { checkFields } from './check';
import type { Done, Step } from './step';
import { editTemplate } from './template-file';

/** Changes the text of the file at the action's path, which must be there, and keeps its encoding. */
export async function editTarget(
  step: Step,
  edit: (text: string, name: string) => string | Promise<string>,
): Promise<Done> {
  checkFields(step);
  const target = step.target();
  const name = step.shown(target);
  const before = readText(step.tree, target);
  if (!before) {
    throw new PlopError('TARGET_NOT_FOUND', `File does not exist: ${name}`, {
      plopText: 'File does not exist',
      hint: "Check the action's path, or make that file first.",
    });
  }
  const found = step.tree.entry(target);
  const text = await edit(before.text, name);
  if (text !== before.text) {
    const content = encode({ text, encoding: before.encoding }, name);
    step.checkUnchanged(target, found, content);
    step.willWrite(target, 'edit');
    step.tree.write(target, content);
  }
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

export function modify(step: Step): Promise<Done> {
  return editTarget(step, async (text, name) => {
    const { pattern } = step.action;
    const replacement = toReplacement(step.renderSegments(editTemplate(step)));
    let replaced = text;
    if (typeof pattern === 'string' || pattern instanceof RegExp) {
      // Beside a transform a pattern is often there only because Plop's types ask for one.
      if (!matches(text, pattern) && (replacement || !step.action.transform)) warnOfNoMatch(step, pattern, name);
      replaced = text.replace(pattern, hasMixedEndings(text) ? withEndingOf(text, replacement) : replacement);
    }
    return withOneEnding(text, await step.transform(replaced));
  });
}

function hasMixedEndings(text: string): boolean {
  return text.includes('\r\n') && /(?<!\r)\n/.test(text);
}

/** `added` with the line ending of `file`. A file of one line has none to give. */
export function withEndingOf(file: string, added: string): string {
  if (!/[\r\n]/.test(file)) return added;
  const ending = lineEndingOf(file);
  // In a file that has both, a CRLF which the author spelt out is kept.
  return ending === '\n' && hasMixedEndings(file) ? added : withLineEnding(added, ending);
}

/** Fixes an edit that brought a second line ending into a file. One that converts them all is taken as meant. */
export function withOneEnding(before: string, after: string): string {
  if (!/[\r\n]/.test(before) || hasMixedEndings(before)) return after;
  const ending = lineEndingOf(before);
  // A pattern such as /[^\n]*/ ends its match between the two halves of a CRLF.
  const whole = ending === '\r\n' && !before.includes('\r\r') ? after.replaceAll('\r\r\n', '\r\n') : after;
  return ending === '\r' || hasMixedEndings(whole) ? withLineEnding(whole, ending) : whole;
}
