import { toXoError } from '../../base/errors';
import { parseJsonObject } from '../../base/json';
import { packagesIn, readSignals } from '../../project/signals';
import type { Outcome } from '../../transaction/run';
import type { Entry } from '../../tree/entry';
import { textOf } from '../../tree/text-files';
import { Tree } from '../../tree/tree';

/** The command that installs what a run added to package.json, unless a command of its own may have. */
export function installCommandAfter({ id, changes, commands }: Outcome, root: string): string | undefined {
  const change = id && commands.length === 0 ? changes.find(({ path }) => path === 'package.json') : undefined;
  if (!change) return undefined;
  try {
    const had = packagesOf(change.before);
    const isNew = [...packagesOf(change.after)].some((name) => !had.has(name));
    return isNew ? `${readSignals(new Tree(root)).get('packageManager')} install` : undefined;
  } catch (error) {
    // The run is done, and is no failure just because this advice can't be given.
    if (toXoError(error).code === 'INTERNAL') throw error;
    return undefined;
  }
}

function packagesOf(entry: Entry | undefined): Set<string> {
  const text = entry?.kind === 'file' ? textOf(entry.content)?.text.trim() : undefined;
  return packagesIn(parseJsonObject(text || '{}', 'package.json'));
}
