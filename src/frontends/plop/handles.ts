import path from 'node:path';
import type { Host } from '../../base/host';
import { shownPath } from '../../base/paths';
import { checkRoot } from '../../project/root';
import type { GeneratorHandle, RunOptions, RunReport, Search } from '../frontend';
import { describeGenerator } from './describe';
import { generatorsOf, loadPlopfile } from './open';
import type { Generator } from './plopfile';
import type { Reply } from './prompts/prompt-runner';
import { askAndRun, type RunSettings } from './run';

/** The plopfile's generators as `xo list`, `xo show` and `xo run` see them. With `--dir`, that is the destination. */
export async function plopfileHandles(file: string, search: Search): Promise<GeneratorHandle[]> {
  const root = search.dir === undefined ? undefined : checkRoot(search.root);
  const destination = root === path.dirname(file) ? undefined : root;
  const plopfile = await loadPlopfile(file, search.host, { destination, force: search.force });
  return generatorsOf(plopfile).map(({ name, description, generator }) => ({
    name,
    description,
    type: 'plop',
    source: 'plopfile',
    describe: async () => ({ location: shownPath(file), ...describeGenerator(generator.config) }),
    run: (options, host) => runFromHandle(generator, { ...options, generator: name }, host, { root }),
  }));
}

/** Runs a generator for `xo run`, whose caller prints the changes. */
export async function runFromHandle(
  generator: Generator,
  options: RunOptions,
  host: Host,
  settings: Partial<RunSettings>,
): Promise<RunReport> {
  const { result, root, replies } = await askAndRun(generator, options, host, {
    ...settings,
    flagFor: (name) => `-i ${name}=<value>`,
    report({ change: { path: message }, isBuiltIn }) {
      if (!isBuiltIn && message) host.step(message);
    },
  });
  if (replies?.some((one) => one.wasAsked)) await tellRepeat(replies, options, host);
  return { result, root };
}

async function tellRepeat(replies: Reply[], options: RunOptions, host: Host): Promise<void> {
  const { describeReplies } = await import('./prompts/replies');
  const { generator, dir, force, skipExisting, keepGoing, format } = options;
  const flags = [
    dir && `--dir=${dir}`,
    force && '--force',
    skipExisting && '--skip-existing',
    keepGoing && '--keep-going',
    format && '--format',
  ].flatMap((flag) => flag || []);
  const text = await describeReplies(replies, (answers) => [
    'run',
    generator,
    ...answers.flatMap((answer) => ['-i', answer]),
    ...flags,
  ]);
  if (text) host.step(text);
}
