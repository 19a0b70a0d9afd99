import path from 'node:path';
import type { Host } from '../base/host';
import type { GeneratorDetails, PromptDetails } from '../frontends/frontend';
import { checkRoot, chooseRoot, type RootOptions } from '../project/root';
import { locate } from './locate';

/** What `xo show --json` prints. A generator.json adds its other top-level fields. */
export interface Shown extends Pick<GeneratorDetails, 'rules' | 'inProject'> {
  name: string;
  type: string;
  description?: string | undefined;
  version?: string | undefined;
  /** Where it was found. */
  source: string;
  prompts: PromptDetails[];
  actions: string[];
  files: string[];
  commands: string[];
}

export async function show(words: string[], options: RootOptions & { offline: boolean }, host: Host): Promise<Shown> {
  const [reference = '', ...rest] = words;
  const root = checkRoot(chooseRoot(options));
  const search = { root, cwd: path.resolve(options.cwd ?? '.'), offline: options.offline, host };
  const { handle } = await locate(reference, rest, search);
  const { name, type, description } = handle;
  const { location, fields, files = [], commands = [], ...details } = await handle.describe();
  const withoutManifest = { description, detects: [], requires: [], conflicts: [], provides: [] };
  return { name, type, ...(fields ?? withoutManifest), source: location, ...details, files, commands };
}
