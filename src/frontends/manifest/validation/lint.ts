import type { JsonValue } from '../../../base/json';
import { withForwardSlashes } from '../../../base/paths';
import type { GeneratorFiles } from '../../../sources/files';
import { requireEntries, requireFile } from '../../../sources/files';
import type { Source } from '../../../sources/finder';
import { checkCondition, checkExpression } from '../../../templates/expressions/expression';
import type { RenderOptions } from '../../../templates/handlebars/dialect';
import { manifestDialect } from '../../../templates/handlebars/helpers';
import { checkTemplate } from '../../../templates/handlebars/render';
import type { TextUse } from '../../../templates/handlebars/template';
import { locateTarget } from '../../../tree/path-guard';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import type { Role } from '../actions/definition';
import { type Action, definitionOf, fieldsOf } from '../actions/registry';
import type { FieldPath, ManifestDocument } from '../document';
import { Fields, mapStrings } from '../fields';
import { labelOf, sourcePath } from '../generator-files';
import type { TemplateContext } from '../template-context';
import type { Diagnostics } from './diagnostics';
import type { Validation } from './validate';

const USES: Partial<Record<Role, TextUse>> = {
  command: 'command',
  target: 'path',
  path: 'path',
  source: 'path',
  template: 'path',
  script: 'path',
};
const VALUE_TAG = /\{\{\{[^{}#/]+\}\}\}|\{\{[^{}#/]+\}\}/g;

interface Inspection {
  source: Source;
  files: GeneratorFiles;
  document: ManifestDocument;
  /** Knows the names that come from outside the generator. */
  context: TemplateContext;
  tree: Tree;
  diagnostics: Diagnostics;
}

/** Looks into every template and condition of a generator, in all branches, and runs none. */
export function lint({ manifest, prompts, actions }: Validation, inspection: Inspection): void {
  const { document, context, diagnostics } = inspection;
  const asError = (message: string): void => diagnostics.error(message);
  const fieldsAt = (path: FieldPath, { data } = context): Fields => new Fields(document, path, data, asError);
  for (const [index, rule] of (manifest?.detects ?? []).entries())
    lintExpression('if', rule.if, fieldsAt(['detects', index]));
  for (const [index, { name, when, message, default: byDefault }] of prompts) {
    const fields = fieldsAt(['prompts', index]);
    lintExpression('when', when, fields);
    lintValue(message, 'content', fields.options('message'), inspection);
    lintValue(byDefault, 'content', fields.options('default'), inspection);
    context.setAnswer(name, undefined);
  }
  // A prompt with an error of its own still gives its name.
  for (const prompt of [document.value.prompts].flat()) context.setAnswer(String(Object(prompt).name), undefined);
  for (const [name, source] of Object.entries(manifest?.vars ?? {})) lintExpression(name, source, fieldsAt(['vars']));
  lintValue(manifest?.message, 'content', fieldsAt([]).options('message'), inspection);
  for (const [index, action] of actions) {
    lintExpression('each', action.each, fieldsAt(['actions', index]));
    const inAction = action.each === undefined ? inspection : { ...inspection, context: context.withItem(undefined) };
    const fields = fieldsAt(['actions', index], inAction.context);
    lintExpression('if', action.if, fields);
    for (const { name, role, value } of fieldsOf(action)) {
      if (role !== 'setting') lintValue(value, USES[role] ?? 'content', fields.options(name), inAction);
    }
    lintAsWritten(action, fields, inAction);
    lintSources(action, fields, inAction);
  }
}

function lintExpression(field: string, expression: string | undefined, fields: Fields): void {
  try {
    if (expression !== undefined)
      (field === 'if' || field === 'when' ? checkCondition : checkExpression)(
        expression,
        fields.data,
        fields.options(field),
      );
  } catch {
    // Validation has reported bad syntax. What is left to find here is unknown names.
  }
}

function lintValue(value: unknown, use: TextUse, options: RenderOptions, inspection: Inspection): void {
  mapStrings((value ?? null) as JsonValue, (text) => {
    lintText(text, use, options, inspection);
    return text;
  });
}

function lintText(text: string, use: TextUse, options: RenderOptions, { context, diagnostics }: Inspection): void {
  diagnostics.attempt(() => checkTemplate(text, context.data, { ...options, reporter: diagnostics }, use));
}

/** Finds what is wrong whatever the answers are, by putting a letter in the place of each. */
function lintAsWritten(action: Action, fields: Fields, { tree, diagnostics }: Inspection): void {
  const sample: Action = { type: action.type };
  for (const { name, value } of fieldsOf(action)) {
    // Escaped braces and a tag that trims white space can't be filled in with a letter.
    const filledIn = mapStrings(value as JsonValue, (text) =>
      /\\\{\{|\{\{~/.test(text) ? text : text.replace(VALUE_TAG, 'x'),
    );
    if (!JSON.stringify(filledIn).includes('{{')) sample[name] = filledIn;
  }
  const attempt = (field: string, check: () => unknown): void => diagnostics.attempt(check, fields.place(field));
  for (const { name, value } of fieldsOf(sample, 'target')) {
    for (const target of [value].flat()) attempt(name, () => locateTarget(tree, withForwardSlashes(String(target))));
  }
  const error = (field: string, problem: string): void => diagnostics.error(`${fields.place(field)}: ${problem}`);
  definitionOf(action).lint?.(sample, { attempt, error, warn: error }, action);
}

function lintSources(action: Action, fields: Fields, inspection: Inspection): void {
  for (const { name, role, value } of fieldsOf(action, 'script', 'source', 'template')) {
    const source = sourcePath(String(value));
    inspection.diagnostics.attempt(() => {
      if (role === 'script' && !source.includes('{{')) requireFile(inspection, source);
      const candidates = role === 'script' ? [] : candidatesFor(source, inspection);
      if (role === 'template') for (const file of candidates) lintTemplate(file, inspection);
    }, fields.place(name));
  }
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
  return requireEntries(inspection, source, () => undefined).flatMap((entry) =>
    entry.isEmptyFolder ? [] : entry.path,
  );
}

function lintTemplate(name: string, inspection: Inspection): void {
  const { source, diagnostics } = inspection;
  const options: RenderOptions = { dialect: manifestDialect, file: labelOf(source, name), warn: () => undefined };
  // A typo in a folder's name is one error, however many files the folder has. A block may span several names.
  const tagged = /^.*\}\}[^/]*/s.exec(name)?.[0] ?? name;
  lintText(tagged, 'path', { ...options, place: () => labelOf(source, tagged) }, inspection);
  diagnostics.attempt(() =>
    lintText(textOf(requireFile(inspection, name).content)?.text ?? '', 'content', options, inspection),
  );
}
