import { toXoError } from '../base/errors';
import type { JsonValue } from '../base/json';
import { textOf } from '../project/text';
import type { GeneratorFiles } from '../sources/files';
import type { Source } from '../sources/finder';
import { checkCondition } from '../templates/condition';
import type { Data, RenderOptions } from '../templates/dialect';
import { manifestDialect } from '../templates/helpers';
import { checkTemplate } from '../templates/render';
import { sourceFile, sourcePath } from './actions/files';
import type { Context } from './context';
import type { ManifestDocument } from './document';
import { Fields, mapStrings } from './fields';
import { labelOf } from './generator';
import type { Action } from './schema';
import type { Validation } from './validate';

const PATH_FIELDS = ['source', 'target', 'script', 'cwd'];

export interface Inspection {
  source: Source;
  files: GeneratorFiles;
  document: ManifestDocument;
  /** Knows the names that come from outside the generator. */
  context: Context;
  fault(message: string): void;
}

/** Looks into every template and condition of a generator, in all branches, and runs none. */
export function lint({ prompts, actions }: Validation, inspection: Inspection): void {
  const { document, context, fault } = inspection;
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
    lintSources(action, fields, inspection);
  }
}

function attempt(fault: Inspection['fault'], check: () => void, place?: string): void {
  try {
    check();
  } catch (error) {
    const { message, hint } = toXoError(error, place);
    fault(`${message} ${hint}`);
  }
}

function lintFields(item: object, fields: Fields, { fault }: Inspection): void {
  for (const [field, value] of Object.entries(item)) {
    const options = fields.options(field);
    if (field === 'if' || field === 'when') {
      // Validation has reported bad syntax; what is left to find is unknown names.
      if (value !== undefined)
        attempt(
          () => undefined,
          () => checkCondition(value, fields.data, options),
        );
      continue;
    }
    const use = field === 'command' ? field : PATH_FIELDS.includes(field) ? 'path' : 'content';
    mapStrings((value ?? null) as JsonValue, (text) => {
      attempt(fault, () => checkTemplate(text, fields.data, options, use));
      return text;
    });
  }
}

function lintSources(action: Action, fields: Fields, inspection: Inspection): void {
  const field = 'script' in action ? 'script' : 'source';
  const written = 'script' in action ? action.script : 'source' in action ? action.source : undefined;
  if (written === undefined) return;
  const check = (): void => {
    for (const name of candidatesFor(sourcePath(written), inspection)) {
      if (action.type === 'template') lintTemplate(name, fields.data, inspection);
    }
  };
  attempt(inspection.fault, check, fields.place(field));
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

function lintTemplate(name: string, data: Data, inspection: Inspection): void {
  const { source, fault } = inspection;
  const options: RenderOptions = { dialect: manifestDialect, file: labelOf(source, name), warn: fault };
  attempt(fault, () => checkTemplate(name, data, options, 'path'));
  attempt(fault, () =>
    checkTemplate(textOf(sourceFile(inspection, name).content)?.text ?? '', data, options, 'content'),
  );
}
