import { appendAction } from './append';
import { astAddImportAction } from './ast-add-import';
import { astInsertAction } from './ast-insert';
import { astMergeAction } from './ast-merge';
import { astWrapAction } from './ast-wrap';
import { commandAction } from './command';
import type { ActionDefinition, Field, Role } from './definition';
import { deleteAction } from './delete';
import { envAction } from './env';
import { copyAction, templateAction } from './files';
import { injectAction } from './inject';
import { jsonAction } from './json';
import { linesAction } from './lines';
import { packageAction } from './package';
import { replaceAction } from './replace';
import { scriptAction } from './script';
import { xoCallAction } from './xo-call';
import { yamlAction } from './yaml';

/** Every type of action, in the order in which messages and the schema list them. */
export const ACTIONS: ActionDefinition[] = [
  templateAction,
  copyAction,
  appendAction,
  injectAction,
  linesAction,
  replaceAction,
  jsonAction,
  packageAction,
  yamlAction,
  envAction,
  astAddImportAction,
  astMergeAction,
  astWrapAction,
  astInsertAction,
  deleteAction,
  commandAction,
  scriptAction,
  xoCallAction,
];

/** A valid action of any type. */
export interface Action {
  type: string;
  if?: string | undefined;
  each?: string | undefined;
  [field: string]: unknown;
}

const BY_TYPE = new Map<unknown, ActionDefinition>(ACTIONS.map((definition) => [definition.type, definition]));

export function findDefinition(type: unknown): ActionDefinition | undefined {
  return BY_TYPE.get(type);
}

export function definitionOf({ type }: Action): ActionDefinition {
  const definition = findDefinition(type);
  if (!definition) throw new TypeError(`There is no action "${type}".`);
  return definition;
}

/** The action's fields that have a value and one of these roles, or with no roles given, any role. */
export function fieldsOf(action: Action, ...roles: Role[]): { name: string; role: Role; value: unknown }[] {
  const fields: Record<string, Field> = definitionOf(action).fields;
  const found = [];
  for (const name in fields) {
    const role = fields[name]?.role;
    const isWanted = role && (roles.length === 0 || roles.includes(role));
    if (isWanted && action[name] !== undefined) found.push({ name, role, value: action[name] });
  }
  return found;
}

/** `textsOf` for all of the actions. It skips the types that have no such field, since there may be thousands. */
export function textsOfAll(actions: Action[], role: Role): string[] {
  const types = ACTIONS.filter(({ fields }) => Object.values<Field>(fields).some((field) => field.role === role));
  return actions.filter((action) => types.includes(definitionOf(action))).flatMap((action) => textsOf(action, role));
}

/** The strings in the action's fields of these roles, as they were written. */
export function textsOf(action: Action, ...roles: Role[]): string[] {
  return fieldsOf(action, ...roles).flatMap(({ value }) => [value].flat().map(String));
}
