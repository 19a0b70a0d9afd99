import path from 'node:path';
import type { Host } from '../base/host';
import { loadGenerator } from '../frontends/manifest/generator';
import type { Action, Manifest, Rule } from '../frontends/manifest/schema';
import { listPlopGenerators } from '../frontends/plop/frontend';
import { checkRoot, chooseRoot, type RootOptions } from '../project/root';
import { locate } from './locate';

export interface ShownPrompt {
  name: string;
  type: string;
  message: string;
  default?: unknown;
  choices?: unknown[] | undefined;
  when?: string | undefined;
}

export interface Shown
  extends Pick<Manifest, 'name' | 'description' | 'version' | 'requires' | 'conflicts' | 'provides'> {
  type: Manifest['type'] | 'plop';
  /** Where it was found. */
  source: string;
  detects: Rule[];
  prompts: ShownPrompt[];
  /** Each as its author wrote it, with its condition on a second line. Nothing is rendered. */
  actions: string[];
  /** The targets that it writes or edits, and the commands and scripts that it runs. */
  files: string[];
  commands: string[];
}

export async function show(words: string[], options: RootOptions & { offline: boolean }, host: Host): Promise<Shown> {
  const [reference = '', ...rest] = words;
  const search = {
    root: checkRoot(chooseRoot(options)),
    cwd: path.resolve(options.cwd ?? '.'),
    offline: options.offline,
    host,
  };
  const located = await locate({ ...search, reference, words: rest, inPlopfile: true });
  if ('plopfile' in located) {
    const { name, plopfile } = located;
    const found = (await listPlopGenerators(plopfile, host)).find((one) => one.name === name);
    const none = {
      detects: [],
      requires: [],
      conflicts: [],
      provides: [],
      prompts: [],
      actions: [],
      files: [],
      commands: [],
    };
    return { name, type: 'plop', source: path.relative('.', plopfile), ...none, ...found };
  }
  const { $schema: _schema, actions, ...manifest } = loadGenerator(located.source, host.warn).manifest;
  return {
    ...manifest,
    source: located.source.label,
    actions: actions.map((action) => `${action.type}: ${describe(action)}${action.if ? `\nif ${action.if}` : ''}`),
    files: [...new Set(actions.flatMap((action) => ('target' in action ? action.target : [])))],
    commands: actions.flatMap((action) =>
      action.type === 'command' || action.type === 'script' ? describe(action) : [],
    ),
  };
}

function describe(action: Action): string {
  if ('source' in action) return `${action.source} → ${action.target}`;
  if (action.type === 'ast-add-import') {
    return `${[action.import].flat().join(', ')} from ${action.from} in ${action.target}`;
  }
  if (action.type === 'env') return `${action.key} in ${action.target}`;
  if (action.type === 'xo-call') return action.generator;
  if ('target' in action) return action.target;
  return action.type === 'command' ? action.command : action.script;
}
