import { scanSignals } from '../../operations/signals';
import { printJson } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';
import { columns } from '../table';

export async function signalsCommand({ flags }: Invocation): Promise<number> {
  const signals = scanSignals({ dir: flags.dir });
  const isAbsentFile = ([key, value]: [string, unknown]): number => Number(key.startsWith('file:') && !value);
  const entries = Object.entries({ framework: undefined, ...signals }).sort(
    (a, b) => isAbsentFile(a) - isAbsentFile(b),
  );
  // The absent files would push the rest off the screen.
  const shown = stdout.isTerminal ? entries.filter((entry) => !isAbsentFile(entry)) : entries;
  if (flags.json) printJson(signals);
  else {
    stdout.line(columns(shown.map(([key, value]) => [key, value === '' ? '""' : String(value)])));
    const hidden = entries.length - shown.length;
    if (hidden > 0)
      stdout.line(stdout.colours.dim(`  … and ${hidden} file: signals that are false (--json lists them)`));
  }
  return 0;
}
