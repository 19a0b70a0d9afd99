import path from 'node:path';
import { encode } from '../../../base/encoding';
import { lineEndingOf } from '../../../base/lines';
import type { FilesEffect, PlannedFile } from '../../../engine/effects';
import { isScriptFile } from '../../../formats/js/script-blocks';
import { parseAsWritten } from '../../../formats/js/syntax/fragment';
import { layOut, restyle, type Style } from '../../../formats/js/syntax/style';
import { withLineFeeds } from '../../../formats/text/splices';
import type { SourceFile } from '../../../history/snapshots';
import { requireEntries, requireFile } from '../../../sources/files';
import type { Data, RenderOptions } from '../../../templates/handlebars/dialect';
import { manifestDialect } from '../../../templates/handlebars/helpers';
import { render, renderOptionalPath } from '../../../templates/handlebars/render';
import { bytesOf, type Content } from '../../../tree/entry';
import { templateTextOf } from '../../../tree/text-files';
import { labelOf, sourcePath } from '../generator-files';
import { type ActionDefinition, defineAction, field, flag, nonEmptyText, type Scope } from './definition';

type FileOptions = RenderOptions & { file: string };

export const templateAction = defineFileAction('template', 'Renders a file, or a folder with the names in it.');
export const copyAction = defineFileAction('copy', 'Copies a file or a folder byte for byte.');

function defineFileAction(type: 'template' | 'copy', description: string): ActionDefinition {
  const isTemplate = type === 'template';
  return defineAction({
    type,
    description,
    fields: {
      source: field(
        isTemplate ? 'template' : 'source',
        nonEmptyText,
        "A file or a folder, from the generator's folder.",
      ),
      target: field('target', nonEmptyText, "A path from the project's root."),
      overwrite: flag(false, 'Replace a different file that is already there, without asking.'),
      skipIfExists: flag(false, 'Keep a file that is already there, without asking.'),
      ...(isTemplate
        ? { matchStyle: flag(false, "Give JS and TS files the project's quotes, semicolons and indentation.") }
        : {}),
    },
    atMostOne: ['overwrite', 'skipIfExists'],
    describe: ({ source, target }) => `${source} → ${target}`,
    async plan(action, scope): Promise<FilesEffect> {
      const source = sourcePath(scope.fields.path('source', action.source));
      const target = scope.fields.path('target', action.target);
      const ifExists = action.overwrite ? 'overwrite' : action.skipIfExists ? 'keep' : undefined;
      const files = await planFiles(source, target, { isTemplate, matchStyle: Boolean(action.matchStyle) }, scope);
      return { kind: 'files', summary: `${source} → ${target}`, files, ifExists };
    },
  });
}

async function planFiles(
  source: string,
  target: string,
  { isTemplate, matchStyle }: { isTemplate: boolean; matchStyle: boolean },
  scope: Scope,
): Promise<PlannedFile[]> {
  const { fields } = scope;
  const optionsFor = (name: string): FileOptions => ({
    dialect: manifestDialect,
    file: labelOf(scope.source, name),
    warn: fields.warn,
  });
  const nameOf = (name: string): string | undefined =>
    isTemplate
      ? renderOptionalPath(name.replace(/(?<=[^/])\.hbs$/, ''), fields.data, optionsFor(`${source}/${name}`))
      : name;
  const planned: PlannedFile[] = [];
  for (const { path: name, pathInFolder, isEmptyFolder, position } of requireEntries(scope, source, fields.warn)) {
    if (pathInFolder !== undefined) await scope.allowInterrupt();
    // Read even if it is left out, since the snapshot must have every file that a position counts.
    const file = isEmptyFolder ? undefined : requireFile(scope, name);
    const inTarget = pathInFolder ?? (target.endsWith('/') ? path.posix.basename(source) : undefined);
    const rendered = inTarget === undefined ? '' : nameOf(inTarget);
    if (rendered === undefined) continue;
    const to = pathInFolder === undefined ? target + rendered : `${target}/${rendered}`;
    if (!file) {
      planned.push({ target: to, content: undefined, canRun: false });
      continue;
    }
    const content = isTemplate
      ? renderFile(file, scope, optionsFor(name), matchStyle && isScriptFile(to))
      : file.content;
    planned.push({ target: to, source: name, position, canRun: file.canRun, content });
  }
  return planned;
}

function renderFile(file: SourceFile, { fields }: Scope, options: FileOptions, matchStyle: boolean): Content {
  const template = templateTextOf(file.content, options.file);
  if (!template) return file.content;
  // Held in memory, it goes into a snapshot whole.
  file.content = bytesOf(file.content);
  const text = fields.counted(render(template.text, fields.data, options));
  const styled = matchStyle ? inProjectStyle(text, fields.data) : text;
  return encode({ text: styled, encoding: template.encoding }, options.file);
}

/** The style comes from signals, which are recorded, so an update renders the same text again. */
function inProjectStyle(text: string, { codeQuotes, codeSemicolons, codeIndentation }: Data): string {
  const fragment = parseAsWritten(withLineFeeds(text), 'statements');
  if (typeof fragment === 'string') return text;
  const style: Style = {
    quote: codeQuotes ? (codeQuotes === 'single' ? "'" : '"') : undefined,
    semicolons: codeSemicolons ? codeSemicolons === 'always' : undefined,
    indent: codeIndentation === 'tab' ? '\t' : ' '.repeat(Number(/^[1-8]$/.exec(String(codeIndentation)) ?? 2)),
    ending: lineEndingOf(text),
    trailingCommas: undefined,
    padding: undefined,
  };
  return layOut(restyle(fragment, style), '', style);
}
