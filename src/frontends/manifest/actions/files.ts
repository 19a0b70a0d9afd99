import path from 'node:path';
import { encode } from '../../../base/encoding';
import { XoError } from '../../../base/errors';
import { withForwardSlashes } from '../../../base/paths';
import { didYouMean } from '../../../base/suggest';
import type { Effect, PlannedFile, Scope } from '../../../engine/effects';
import type { SourceFile } from '../../../history/snapshots';
import type { RenderOptions } from '../../../templates/handlebars/dialect';
import { manifestDialect } from '../../../templates/handlebars/helpers';
import { render, renderPath } from '../../../templates/handlebars/render';
import { bytesOf, type Content } from '../../../tree/entry';
import { templateTextOf } from '../../../tree/text-files';
import { type Generator, labelOf } from '../generator';
import type { ActionOf } from '../schema';

type Holder = Pick<Generator, 'source' | 'files'>;

export function planFiles(action: ActionOf<'copy' | 'template'>, scope: Scope): Effect {
  const { generator, fields } = scope;
  const source = sourcePath(fields.path('source', action.source));
  const target = fields.path('target', action.target);
  const optionsFor = (name: string): RenderOptions => ({
    dialect: manifestDialect,
    file: labelOf(generator.source, name),
    warn: fields.warn,
  });
  const isTemplate = action.type === 'template';
  const nameOf = (name: string): string =>
    isTemplate ? renderPath(name.replace(/(?<=[^/])\.hbs$/, ''), fields.data, optionsFor(`${source}/${name}`)) : name;
  const plan = (name: string, to: string): PlannedFile => {
    const file = sourceFile(generator, name);
    return {
      target: to,
      canRun: file.canRun,
      content: isTemplate ? renderFile(file, scope, optionsFor(name)) : file.content,
    };
  };
  const inside = generator.files.file(source) ? undefined : generator.files.list(source);
  const files = inside?.map((name) => {
    if (!name.endsWith('/')) return plan(path.posix.join(source, name), `${target}/${nameOf(name)}`);
    return { target: `${target}/${nameOf(name.slice(0, -1))}`, content: undefined, canRun: false };
  }) ?? [plan(source, target.endsWith('/') ? target + nameOf(path.posix.basename(source)) : target)];
  const ifThere = action.overwrite ? 'overwrite' : action.skipIfExists ? 'keep' : undefined;
  return { kind: 'files', summary: `${source} → ${target}`, files, ifThere };
}

/** One spelling for each of a generator's files. */
export function sourcePath(written: string): string {
  return path.posix.normalize(withForwardSlashes(written)).replace(/(?<=.)\/$/, '');
}

export function sourceFile({ source, files }: Holder, name: string): SourceFile {
  const file = files.file(name);
  if (file) return file;
  const folder = path.posix.dirname(name);
  const near = (files.list(folder) ?? []).map((other) => path.posix.join(folder, other));
  throw new XoError('SOURCE_NOT_FOUND', `There is no ${name} in ${source.label}.`, {
    hint: `${didYouMean(name, near)}The path is read from the generator's folder.`,
  });
}

function renderFile(file: SourceFile, { fields }: Scope, options: RenderOptions): Content {
  const template = templateTextOf(file.content, options.file);
  if (!template) return file.content;
  // Held in memory, it goes into a snapshot whole.
  file.content = bytesOf(file.content);
  return encode({ ...template, text: render(template.text, fields.data, options) }, options.file);
}
