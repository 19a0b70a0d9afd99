import fs from 'node:fs';
import path from 'node:path';
import { upwardFrom } from '../../base/paths';

/** In the order in which Plop prefers them. */
export const EXTENSIONS = ['.js', '.cjs', '.mjs', '.ts', '.cts', '.mts'];

/** The nearest plopfile in `cwd` or above it. */
export function findPlopfile(cwd: string): string | undefined {
  for (const folder of upwardFrom(path.resolve(cwd))) {
    const found = plopfileIn(folder);
    if (found) return found;
  }
  return undefined;
}

/** Letter case is ignored: `Plopfile.js` is a plopfile too. */
export function plopfileIn(folder: string): string | undefined {
  const names = namesIn(folder).filter((name) => /^plopfile\./i.test(name));
  const [best] = EXTENSIONS.flatMap((extension) =>
    names.filter((name) => name.toLowerCase() === `plopfile${extension}`),
  );
  return best && path.join(folder, best);
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
