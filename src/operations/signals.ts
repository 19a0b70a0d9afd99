import { checkRoot, chooseRoot, type Whereabouts } from '../project/root';
import { readSignals, type SignalMap } from '../project/signals';
import { Tree } from '../project/tree';

export function scanSignals(where: Whereabouts): SignalMap {
  const all = Object.entries(readSignals(new Tree(checkRoot(chooseRoot(where)))).all());
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}
