import type { Host } from '../../base/host';
import { counted } from '../../base/words';
import { check } from '../../operations/check';
import { printJson } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';

export async function checkCommand({ words: [path], flags }: Invocation, host: Host): Promise<number> {
  const result = await check({ path, dir: flags.dir, offline: Boolean(flags.offline) }, host);
  const { ok, generators, faults } = result;
  const { green, red } = stdout.colours;
  const where =
    generators.length === 1 ? generators[0]?.replace(/^\.$/, 'this folder') : counted(generators.length, 'generator');
  const summary = ok ? green(`No errors in ${where}.`) : red(`${counted(faults.length, 'error')} in ${where}.`);
  if (flags.json) printJson(result);
  else stdout.line([...faults, summary].join('\n'));
  return ok ? 0 : 1;
}
