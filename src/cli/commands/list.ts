import type { Host } from '../../base/host';
import { type ListedGenerator, list } from '../../operations/list';
import type { Invocation } from '../commands';
import { printJson } from '../display';
import { stdout } from '../streams';
import { columns } from '../table';

const TITLES: Record<ListedGenerator['source'], string> = {
  project: 'In this project',
  plopfile: 'In the plopfile',
  personal: 'Personal',
  builtin: 'Built in',
};

export async function listCommand({ flags }: Invocation, host: Host): Promise<number> {
  const generators = await list({ dir: flags.dir }, host);
  const sections = Object.entries(TITLES).flatMap(([source, title]) => {
    const rows = generators.filter((one) => one.source === source).map(({ name, description }) => [name, description]);
    return rows.length > 0 ? `${stdout.colours.bold(title)}\n${columns(rows)}\n\n` : [];
  });
  if (flags.json) printJson(generators);
  else {
    stdout.line(
      `${sections.join('')}${stdout.colours.dim('xo show <name> describes one, and xo run <name> runs it.')}`,
    );
  }
  return 0;
}
