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
  if (flags.json) printJson(signals);
  else stdout.line(columns(entries.map(([key, value]) => [key, String(value)])));
  return 0;
}
