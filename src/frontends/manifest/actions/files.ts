import path from 'node:path';
import { eachInTurn } from '../../../base/awaitable';
import { type DecodedText, encode } from '../../../base/encoding';
import { lineEndingOf } from '../../../base/lines';
import type { FilesEffect, PlannedFile } from '../../../engine/effects';
import { isScriptFile } from '../../../formats/js/script-blocks';
import { parseAsWritten } from '../../../formats/js/syntax/fragment';
import { layOut, restyle, type Style } from '../../../formats/js/syntax/style';
import { withLineFeeds } from '../../../formats/text/splices';
import type { SourceFile } from '../../../history/snapshots';
import { requireEntries, requireFile, type SourceEntry } from '../../../sources/files';
import type { Data, RenderOptions } from '../../../templates/handlebars/dialect';
import { manifestDialect } from '../../../templates/handlebars/helpers';
import { render, renderOptionalPath } from '../../../templates/handlebars/render';
import { bytesOf, type Content } from '../../../tree/entry';
import { templateTextOf } from '../../../tree/text-files';
import { labelOf, sourcePath } from '../generator-files';
import { type ActionDefinition, defineAction, field, flag, nonEmptyText, type Scope } from './definition';

type FileOptions = RenderOptions & { file: string };

/** A `template` or `copy` action, with its paths rendered. */
interface FileAction {
  source: string;
  target: string;
  isTemplate: boolean;
  matchStyle: boolean;
}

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
    plan(action, scope) {
      const { fields } = scope;
      const source = sourcePath(fields.path('source', action.source));
      const target = fields.path('target', action.target);
      const ifExists = action.overwrite ? 'overwrite' : action.skipIfExists ? 'keep' : undefined;
      const files: PlannedFile[] = [];
      const effect: FilesEffect = { kind: 'files', summary: `${source} → ${target}`, files, ifExists };
      const fileAction = { source, target, isTemplate, matchStyle: Boolean(action.matchStyle) };
      const add = (entry: SourceEntry): void => {
        const planned = planFile(entry, fileAction, scope);
        if (planned) files.push(planned);
      };
      const entries = requireEntries(scope, source, fields.warn);
      // Only a folder can take long enough to need pauses for Ctrl-C.
      if (entries.length > 1) return eachInTurn(entries, scope.allowInterrupt, add).then(() => effect);
      entries.forEach(add);
      return effect;
    },
  });
}

/** Undefined for a file whose name is an empty block. */
function planFile(
  { path: name, pathInFolder, isEmptyFolder, position }: SourceEntry,
  { source, target, isTemplate, matchStyle }: FileAction,
  scope: Scope,
): PlannedFile | undefined {
  // Read even if it is left out, since the snapshot must have every file that a position counts.
  const file = isEmptyFolder ? undefined : requireFile(scope, name);
  let inTarget = pathInFolder ?? (target.endsWith('/') ? path.posix.basename(source) : undefined);
  if (inTarget !== undefined && isTemplate) {
    const options = optionsFor(`${source}/${inTarget}`, scope);
    inTarget = renderOptionalPath(inTarget.replace(/(?<=[^/])\.hbs$/, ''), scope.fields.data, options);
    if (inTarget === undefined) return undefined;
  }
  const to = pathInFolder === undefined ? target + (inTarget ?? '') : `${target}/${inTarget}`;
  if (!file) return { target: to, content: undefined, canRun: false };
  const content = isTemplate
    ? renderFile(file, scope, optionsFor(name, scope), matchStyle && isScriptFile(to))
    : file.content;
  return { target: to, source: name, position, canRun: file.canRun, content };
}

function optionsFor(name: string, { source, fields }: Scope): FileOptions {
  return { dialect: manifestDialect, file: labelOf(source, name), warn: fields.warn };
}

function renderFile(file: SourceFile, { fields }: Scope, options: FileOptions, matchStyle: boolean): Content {
  const template = templateIn(file, options.file);
  if (!template) return file.content;
  const text = fields.counted(render(template.text, fields.data, options));
  const styled = matchStyle ? inProjectStyle(text, fields.data) : text;
  return encode({ text: styled, encoding: template.encoding }, options.file);
}

function templateIn(file: SourceFile, label: string): DecodedText | undefined {
  if (file.text !== undefined) return { text: file.text, encoding: 'utf8' };
  const template = templateTextOf(file.content, label);
  // Held in memory, it goes into a snapshot whole.
  if (template) file.content = bytesOf(file.content);
  return template;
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
