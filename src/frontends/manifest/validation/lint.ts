import type { JsonValue } from '../../../base/json';
import { withForwardSlashes } from '../../../base/paths';
import { compileRegex } from '../../../base/regex';
import type { GeneratorFiles } from '../../../sources/files';
import type { Source } from '../../../sources/finder';
import { checkCondition } from '../../../templates/expressions/expression';
import type { RenderOptions } from '../../../templates/handlebars/dialect';
import { manifestDialect } from '../../../templates/handlebars/helpers';
import { checkTemplate } from '../../../templates/handlebars/render';
import type { TextUse } from '../../../templates/handlebars/template';
import { locateTarget } from '../../../tree/path-guard';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { sourceFile, sourcePath } from '../actions/files';
import type { Context } from '../context';
import type { ManifestDocument } from '../document';
import { Fields, mapStrings } from '../fields';
import { labelOf } from '../generator';
import type { Action } from '../schema';
import type { Diagnostics } from './diagnostics';
import type { Validation } from './validate';

const PATH_FIELDS = ['source', 'target', 'script', 'cwd'];
const VALUE_TAG = /\{\{[^{}#/]+\}\}/g;

interface Inspection {
  source: Source;
  files: GeneratorFiles;
  document: ManifestDocument;
  /** Knows the names that come from outside the generator. */
  context: Context;
  tree: Tree;
  diagnostics: Diagnostics;
}

/** Looks into every template and condition of a generator, in all branches, and runs none. */
export function lint({ prompts, actions }: Validation, inspection: Inspection): void {
  const { document, context, diagnostics } = inspection;
  const fault = (message: string): void => diagnostics.fault(message);
  const fieldsAt = (list: string, index: number): Fields => new Fields(document, [list, index], context.data, fault);
  for (const [index, { name, when, message, default: byDefault }] of prompts) {
    lintFields({ when, message, default: byDefault }, fieldsAt('prompts', index), inspection);
    context.answers.set(name, undefined);
  }
  // A prompt with a fault of its own still gives its name.
  for (const prompt of [document.value.prompts].flat()) context.answers.set(String(Object(prompt).name), undefined);
  for (const [index, action] of actions) {
    const fields = fieldsAt('actions', index);
    lintFields(action, fields, inspection);
    lintAsWritten(action, fields, inspection);
    lintSources(action, fields, inspection);
  }
}

function lintFields(item: object, fields: Fields, inspection: Inspection): void {
  for (const [field, value] of Object.entries(item)) {
    if (value === undefined) continue;
    const options = fields.options(field);
    if (field === 'if' || field === 'when') {
      try {
        checkCondition(value, fields.data, options);
      } catch {
        // Validation has reported bad syntax; what is left to find is unknown names.
      }
      continue;
    }
    const use = field === 'command' ? field : PATH_FIELDS.includes(field) ? 'path' : 'content';
    mapStrings(value as JsonValue, (text) => {
      lintText(text, use, options, inspection);
      return text;
    });
  }
}

function lintText(text: string, use: TextUse, options: RenderOptions, { context, diagnostics }: Inspection): void {
  diagnostics.attempt(() => checkTemplate(text, context.data, { ...options, review: diagnostics }, use));
}

/** Finds targets and regexes that are wrong whatever the answers, by putting a letter in the place of each. */
function lintAsWritten(action: Action, fields: Fields, { tree, diagnostics }: Inspection): void {
  const attempt = (field: string, written: string, check: (text: string) => unknown): void => {
    const text = written.replace(VALUE_TAG, 'x');
    if (!text.includes('{{')) diagnostics.attempt(() => check(text), fields.place(field));
  };
  if ('target' in action) attempt('target', action.target, (text) => locateTarget(tree, withForwardSlashes(text)));
  // Validation has tried a regex that has no tags.
  if (action.type === 'replace' && action.search.includes('{{') && !action.flags.includes('{{')) {
    attempt('search', action.search, (text) => compileRegex(text, action.flags));
  }
}

function lintSources(action: Action, fields: Fields, inspection: Inspection): void {
  const { diagnostics } = inspection;
  if (action.type === 'script' && !action.script.includes('{{')) {
    diagnostics.attempt(() => sourceFile(inspection, sourcePath(action.script)), fields.place('script'));
  }
  if (!('source' in action)) return;
  const check = (): void => {
    for (const name of candidatesFor(sourcePath(action.source), inspection)) {
      if (action.type === 'template') lintTemplate(name, inspection);
    }
  };
  diagnostics.attempt(check, fields.place('source'));
}

/** The files that a source stands for. With a tag in it, that is every file that it could name. */
function candidatesFor(source: string, inspection: Inspection): string[] {
  const { files } = inspection;
  if (source.includes('{{')) {
    const [start = '', ...rest] = source.split(/\{\{.*\}\}/s);
    const folder = start.slice(0, start.lastIndexOf('/') + 1);
    const all = (files.list(folder || '.') ?? []).map((name) => folder + name);
    const isNamed = (name: string): boolean =>
      name.startsWith(start) && `${name}/`.includes(`${rest.join('')}/`, start.length);
    const named = all.filter((name) => isNamed(name) && !/^(generator\.json$|tests\/)|\/$/.test(name));
    // A tag at the very start could name anything, a README too.
    return start === '' && rest.join('') === '' ? [] : named;
  }
  const inside = files.file(source) ? undefined : files.list(source);
  if (inside) return inside.filter((name) => !name.endsWith('/')).map((name) => sourcePath(`${source}/${name}`));
  sourceFile(inspection, source);
  return [source];
}

function lintTemplate(name: string, inspection: Inspection): void {
  const { source, diagnostics } = inspection;
  const options: RenderOptions = { dialect: manifestDialect, file: labelOf(source, name), warn: () => undefined };
  // A slip in a folder's name is one fault, however many files the folder has. A block may span several names.
  const tagged = /^.*\}\}[^/]*/s.exec(name)?.[0] ?? name;
  lintText(tagged, 'path', { ...options, place: () => labelOf(source, tagged) }, inspection);
  diagnostics.attempt(() =>
    lintText(textOf(sourceFile(inspection, name).content)?.text ?? '', 'content', options, inspection),
  );
}
