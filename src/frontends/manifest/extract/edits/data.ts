// Additions to JSON and YAML files, found by comparing values.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { XoError } from '../../../../base/errors';
import { isObject, type JsonObject, type JsonValue, parseJson } from '../../../../base/json';
import { type ExactObject, toExact } from '../../../../formats/json/exact';
import { jsonFormat } from '../../../../formats/json/format';
import { packageEdit } from '../../../../formats/json/package';
import { jsonEdit } from '../../../../formats/json/units';
import { yamlEdit } from '../../../../formats/yaml/edit';
import { yamlFormat } from '../../../../formats/yaml/format';
import { parseYaml } from '../../../../formats/yaml/parse';
import { acceptFirst, type Draft, type FileEdit, type Proposal, propose } from './proposal';

type Section = Record<string, string>;

/** Undefined for another kind of file, and for one that does not hold one object. */
export function draftDataEdit(edit: FileEdit): Draft | undefined {
  const { file } = edit;
  const [before, after] = [edit.before, edit.after].map((text) => objectIn(text, file));
  if (!before || !after) return undefined;
  const added = (additions(before, after) ?? {}) as JsonObject;
  const proposals = path.posix.basename(file) === 'package.json' ? takePackageActions(added, before, after, file) : [];
  if (Object.keys(added).length > 0) proposals.push(mergeProposal(added, file));
  const draft: Draft = { actions: [], text: edit.before };
  for (const proposal of proposals) acceptFirst(draft, [proposal], edit);
  return draft;
}

function objectIn(text: string, file: string): JsonObject | undefined {
  try {
    const documents = yamlFormat.covers(file) ? parseYaml(text, file).map((document) => document.toJS()) : [];
    const [value, ...others] = jsonFormat.covers(file) ? [parseJson(text, file)] : documents;
    return isObject(value) && others.length === 0 ? (value as JsonObject) : undefined;
  } catch (error) {
    // The yaml package throws a ReferenceError for an alias that it can't resolve.
    if (error instanceof XoError || error instanceof ReferenceError) return undefined;
    throw error;
  }
}

/** The keys and list items that only `after` has. A changed value is no addition. */
function additions(before: JsonValue | undefined, after: JsonValue): JsonValue | undefined {
  if (before === undefined || (before === null && after !== null && typeof after === 'object')) return after;
  if (Array.isArray(before) && Array.isArray(after)) {
    const lacking = (list: JsonValue[], other: JsonValue[]): JsonValue[] =>
      list.filter((item) => !other.some((one) => isDeepStrictEqual(one, item)));
    // With an item gone, a new one may be that item changed, and adding it would leave both.
    const items = lacking(before, after).length > 0 ? [] : lacking(after, before);
    // A merge adds at the end, which would change when a step of a workflow runs.
    const isOutOfTurn =
      items.some((item) => isObject(item) && ('run' in item || 'uses' in item)) &&
      !items.includes(after.at(-1) ?? null);
    return items.length > 0 && !isOutOfTurn ? items : undefined;
  }
  if (!isObject(before) || !isObject(after)) return undefined;
  const entries = Object.entries(after).flatMap(([key, value]) => {
    const added = additions(Object.hasOwn(before, key) ? before[key] : undefined, value);
    return added === undefined ? [] : [[key, added]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function mergeProposal(merge: JsonObject, file: string): Proposal {
  if (yamlFormat.covers(file)) {
    return propose('yaml', { merge }, (fields) =>
      yamlEdit({ merge: toExact(fields.merge) as ExactObject, overwrite: false }, file),
    );
  }
  return propose('json', { deep: true, arrays: 'union' as const, overwrite: false, merge }, (fields) =>
    jsonEdit(fields, file),
  );
}

/** Moves what the `package` action can do out of `added`. */
function takePackageActions(added: JsonObject, before: JsonObject, after: JsonObject, file: string): Proposal[] {
  const sections: Record<string, Section> = {};
  for (const name of ['dependencies', 'devDependencies', 'scripts']) {
    const section = sectionOf(added, name);
    if (Object.keys(section).length === 0) continue;
    sections[name] = section;
    delete added[name];
  }
  const empty = { dependencies: {}, devDependencies: {}, scripts: {} };
  const proposals: Proposal[] = [];
  if (Object.keys(sections).length > 0) {
    proposals.push(
      propose('package', sections, (fields) => packageEdit({ ...empty, ...fields, existing: 'keep' }, file)),
    );
  }
  const scripts = sectionOf(after, 'scripts');
  for (const [name, old] of Object.entries(sectionOf(before, 'scripts'))) {
    const script = scripts[name] ?? '';
    const existing = script.startsWith(`${old} && `) ? 'after' : script.endsWith(` && ${old}`) ? 'before' : undefined;
    if (!existing) continue;
    const joined = `${old} && `.length;
    const command = existing === 'after' ? script.slice(joined) : script.slice(0, -joined);
    const fields = { scripts: { [name]: command }, existing } as const;
    proposals.push(propose('package', fields, (given) => packageEdit({ ...empty, ...given }, file)));
  }
  return proposals;
}

function sectionOf(object: JsonObject, name: string): Section {
  const section = object[name];
  return isObject(section) && Object.values(section).every((value) => typeof value === 'string')
    ? (section as Section)
    : {};
}
