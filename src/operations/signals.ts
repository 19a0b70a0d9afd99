import { checkRoot, chooseRoot, type RootOptions } from '../project/root';
import { readSignals, type SignalMap } from '../project/signals';
import { Tree } from '../tree/tree';

export function scanSignals(where: RootOptions): SignalMap {
  const all = Object.entries(readSignals(new Tree(checkRoot(chooseRoot(where)))).all());
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}
