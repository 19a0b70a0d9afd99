import type { IncludeDefinition, IncludeDefinitionConfig, IncludeRule, NodePlopAPI } from '../types/api';

/** Gives `parent` the parts of a loaded plopfile that `include` names. */
export function includeParts(parent: NodePlopAPI, loaded: NodePlopAPI, include: IncludeDefinition): void {
  const named = (kind: keyof IncludeDefinitionConfig, all: string[]): [string, string][] =>
    namesUnder(include === true || (include as IncludeDefinitionConfig)[kind], all);
  const generators = loaded.getGeneratorList().map(({ name }) => name);
  // A generator stays with the plopfile that made it, whose folder and helpers its templates need.
  for (const [proxyName, name] of named('generators', generators)) {
    parent.setGenerator(name, { proxyName, proxy: loaded } as object);
  }
  for (const [from, name] of named('partials', loaded.getPartialList())) {
    parent.setPartial(name, loaded.getPartial(from));
  }
  for (const [from, name] of named('helpers', loaded.getHelperList())) {
    parent.addHelper(name, loaded.getHelper(from));
  }
  for (const [from, name] of named('actionTypes', loaded.getActionTypeList())) {
    parent.setActionType(name, loaded.getActionType(from) as () => string);
  }
}

/** Pairs of a part's own name and the name that it takes. */
function namesUnder(rule: IncludeRule | undefined, all: string[]): [string, string][] {
  const list = rule === true ? all : rule;
  if (Array.isArray(list)) return list.filter((name) => typeof name === 'string').map((name) => [name, name]);
  return list && typeof list === 'object' ? Object.entries(list) : [];
}
