import type { Host } from '../../base/host';
import { list } from '../../operations/list';
import { printJson, withStatus } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';
import { columns, shortened } from '../table';

export async function listCommand({ flags }: Invocation, host: Host): Promise<number> {
  const groups = await list({ dir: flags.dir }, host);
  const sections = groups.map(({ title, generators }) => {
    const room = Math.max(40, 76 - Math.max(...generators.map(({ name }) => name.length)));
    // A status takes its room from the description, which xo show has in full.
    const rows = generators.map((one) => [
      one.name,
      shortened(withStatus(one), Math.max(room, one.description.length)),
    ]);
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
