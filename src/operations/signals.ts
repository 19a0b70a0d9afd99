import { checkRoot, chooseRoot, type RootOptions } from '../project/root';
import { readSignals, type SignalMap } from '../project/signals';
import { Tree } from '../tree/tree';

export function scanSignals(where: RootOptions): SignalMap {
  const signals = readSignals(new Tree(checkRoot(chooseRoot(where))));
  const all = signals.keys().map((key) => [key, signals.get(key)] as const);
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}
