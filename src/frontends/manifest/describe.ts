import type { GeneratorDetails, Search } from '../frontend';
import { type Action, definitionOf, fieldsOf, textsOf } from './actions/registry';
import type { Generator } from './generator';
import { describeRule } from './rules';

export function describeManifest({ manifest, source }: Generator, _search: Search): GeneratorDetails {
  const { $schema: _schema, actions, prompts, ...fields } = manifest;
  const describe = (action: Action): string => definitionOf(action).describe(action);
  const named = (['requires', 'conflicts', 'provides'] as const).filter((rule) => manifest[rule].length > 0);
  return {
    location: source.label,
    fields,
    rules: [...manifest.detects.map(describeRule), ...named.map((rule) => `${rule} ${manifest[rule].join(', ')}`)],
    prompts,
    actions: actions.map((action) => `${action.type}: ${describe(action)}${action.if ? `\nif ${action.if}` : ''}`),
    files: [...new Set(actions.flatMap((action) => textsOf(action, 'target')))],
    commands: actions.filter((action) => fieldsOf(action, 'command', 'script').length > 0).map(describe),
  };
}
