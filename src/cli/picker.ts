import type { Ask, Host } from '../base/host';
import { visible } from '../base/words';
import { list } from '../operations/list';
import { withStatus } from './display';
import { shortened } from './table';
import { usage } from './usage';

/** Lets a person choose a generator. Those that don't fit the project come last. */
export async function pickGenerator(
  only: string | undefined,
  dir: string | undefined,
  ask: Ask,
  host: Host,
): Promise<string> {
  const generators = (await list({ dir: only === 'project' ? undefined : dir }, host))
    .flatMap((group) => group.generators)
    .filter(({ type }) => !only || type === only)
    .sort((a, b) => Number(a.fits === false) - Number(b.fits === false));
  if (generators.length === 0) throw usage('There is no generator to choose from.', 'Name one: a path, or owner/repo.');
  const width = Math.max(...generators.map(({ name }) => name.length));
  const room = (process.stdout.columns || 80) - 3;
  const choices = generators.map(({ name, ...rest }) => {
    const line = `${name.padEnd(width)}  ${withStatus(rest)}`.trimEnd();
    return { name: shortened(line, room), short: visible(name), value: name };
  });
  return String(await ask({ name: 'xo:generator', type: 'select', message: 'Which generator?', choices }));
}
