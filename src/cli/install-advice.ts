import fs from 'node:fs';
import path from 'node:path';
import { parseJsonObject } from '../base/json';
import { shellWord } from '../base/words';
import { chooseRoot } from '../project/root';
import { readSignals } from '../project/signals';
import { Tree } from '../tree/tree';
import { stdout } from './streams';

const SECTIONS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

/** Notes the project's dependencies. The function that it returns says to install them, if they have changed since. */
export function watchDependencies(dir: string | undefined): () => void {
  const root = chooseRoot({ dir });
  const before = dependenciesOf(root);
  return () => {
    const after = dependenciesOf(root);
    if (before === undefined || after === undefined || after === before) return;
    const install = `${readSignals(new Tree(root)).get('packageManager')} install`;
    stdout.line(`It changed dependencies. Next: ${dir ? `cd ${shellWord(dir)} && ` : ''}${install}`);
  };
}

/** As text to compare. A package.json that is missing or has conflict markers can't be installed, and gives nothing. */
function dependenciesOf(root: string): string | undefined {
  try {
    const manifest = parseJsonObject(fs.readFileSync(path.join(root, 'package.json'), 'utf8'), 'package.json');
    return JSON.stringify(SECTIONS.map((section) => Object.entries(manifest[section] ?? {}).sort()));
  } catch {
    return undefined;
  }
}
