import type { Host } from '../../base/host';
import { list } from '../../operations/list';
import { printJson, withStatus } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';
import { columns } from '../table';

export async function listCommand({ flags }: Invocation, host: Host): Promise<number> {
  const groups = await list({ dir: flags.dir }, host);
  const sections = groups.map(({ title, generators }) => {
    const rows = generators.map((generator) => [generator.name, withStatus(generator)]);
    return `${stdout.colours.bold(title)}\n${columns(rows)}\n\n`;
  });
  if (flags.json) printJson(groups.flatMap(({ generators }) => generators));
  else {
    stdout.line(
      `${sections.join('')}${stdout.colours.dim('xo show <name> describes one, and xo run <name> runs it.')}`,
    );
  }
  return 0;
}
