import path from 'node:path';
import { withForwardSlashes } from '../../../base/paths';
import { counted } from '../../../base/words';
import { addFile } from './add';
import { checkFields, textOf } from './check';
import { findTemplates } from './find-templates';
import type { Done, Step } from './step';

export async function addMany(step: Step): Promise<Done> {
  const { action } = step;
  checkFields(step);
  const { destination = '', templateFiles } = action;
  // A field that is there and undefined does not take its default.
  const isVerbose = 'verbose' in action ? action.verbose : true;
  const extensions = 'stripExtensions' in action ? action.stripExtensions : ['hbs'];
  const base = action.base ? step.renderPath(textOf('base', action.base)) : undefined;
  const written =
    typeof templateFiles === 'function' ? await step.own(() => templateFiles.call(action)) : templateFiles;
  const globs = [written].flat().map((glob) => step.renderPath(textOf('templateFiles', glob)));
  const folder = path.resolve(step.plopfile.api.getPlopfilePath());

  // Globs are matched on disk, and an earlier action may have made a template.
  step.settings.stage.flush();
  const { templates, dotfiles } = findTemplates(globs, { folder, base, options: action.globOptions });
  step.omissions.noteDotfiles(step.place, dotfiles);
  if (templates.length === 0) {
    step.warn(`No template matches ${globs.join(', ')}${base ? ` under ${base}` : ''}, so nothing was added.`);
  }

  const added: string[] = [];
  for (const { file, fromBase } of templates) {
    // With no base, the first folder is taken to be the one that holds the templates.
    const name = base ? fromBase : fromBase.split('/').slice(1).join('/');
    const target = withoutExtension(withForwardSlashes(path.join(destination, name)), extensions);
    added.push((await addFile(step, step.target(target), file)).message);
  }
  const summary = `${added.length} files added`;
  return {
    message: isVerbose ? `${summary}\n -> ${added.join('\n -> ')}` : summary,
    preview: `${globs.join(', ')} → ${step.shown(step.target(destination))} (${counted(added.length, 'file')})`,
  };
}

/** `a.js.hbs` and `.env.hbs` lose their last extension, and `page.hbs` keeps it. With no list, any extension goes. */
function withoutExtension(file: string, extensions: unknown): string {
  const { name, ext } = path.parse(file);
  const isListed = !Array.isArray(extensions) || extensions.some((extension) => `.${extension}` === ext);
  return isListed && ext !== '' && name.includes('.') ? file.slice(0, -ext.length) : file;
}
