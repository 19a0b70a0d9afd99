import { type Awaitable, andThen } from '../../../base/awaitable';
import { type DecodedText, encode } from '../../../base/encoding';
import { LIMITS } from '../../../base/limits';
import { bytesOf, type Content, masked, sizeOf } from '../../../tree/entry';
import { templateTextOf } from '../../../tree/text-files';
import { PlopError } from '../errors';
import { checkFields, textOf } from './check';
import type { Done, Step } from './step';
import { templateEntry, templateFileOf } from './template-file';

const RUN_BITS = 0o111;

export function add(step: Step): Awaitable<Done> {
  checkFields(step);
  const templateFile = templateFileOf(step);
  return addFile(step, step.target(), templateFile);
}

/** Makes `target` from a template file, or with none from the action's `template`. */
export function addFile(step: Step, target: string, templateFile: string | undefined): Awaitable<Done> {
  const { tree, action, settings } = step;
  if (templateFile) step.omissions.noteTemplate(templateFile);
  const existing = tree.entry(target);
  if (existing && (!action.force || settings.skipExisting)) {
    if (!action.skipIfExists && !settings.skipExisting) throw alreadyExists(step, target);
    return { message: `[SKIPPED] ${target} (exists)`, preview: `${step.shown(target)} (exists, kept)` };
  }
  if (existing?.kind === 'folder') {
    throw new PlopError('INVALID_TARGET', `${step.shown(target)} is a folder, which force does not replace.`, {
      hint: "Check the action's path and the answers in it, or move that folder away.",
    });
  }

  const template = templateFile === undefined ? undefined : templateEntry(step, templateFile, 'stat');
  const runBits = (template?.mode ?? 0) & RUN_BITS;
  const made = template
    ? fromFile(step, template.content, templateFile ?? '', target)
    : fromText(step, { text: textOf('template', action.template ?? ''), encoding: 'utf8' }, target);
  return andThen(made, (content) => {
    if (!existing) step.checkUnchanged(target, undefined, content);
    step.willWrite(target, 'write');
    if (existing) {
      // As in Plop, force makes a new file: it has neither the old one's mode nor, for a link, its place.
      tree.set(tree.locateNoFollow(target), { kind: 'file', content, mode: masked(0o666) | runBits });
    } else tree.write(target, content, { runBits });
    step.wrote();
    return { message: step.reported(target), preview: step.shown(target) };
  });
}

/** Text is rendered and keeps its encoding. Anything else is copied. */
function fromFile(step: Step, content: Content, file: string, target: string): Awaitable<Content> {
  const decoded = templateTextOf(content, file);
  if (!decoded) return sizeOf(content) > LIMITS.textBytes ? content : bytesOf(content);
  return fromText(step, decoded, target, file);
}

function fromText(step: Step, { text, encoding }: DecodedText, target: string, file?: string): Awaitable<Content> {
  const transformed = step.transform(step.render({ text, file }));
  return andThen(transformed, (result) => encode({ text: result, encoding }, target));
}

function alreadyExists(step: Step, target: string): PlopError {
  return new PlopError('FILES_IN_THE_WAY', `File already exists: ${step.shown(target)}`, {
    plopText: `File already exists\n -> ${target}`,
    hint: 'Choose another name, or add --force to overwrite it.',
  });
}
