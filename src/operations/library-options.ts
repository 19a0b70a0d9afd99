import { XoError } from '../base/errors';
import { isObject } from '../base/json';
import { nearest } from '../base/suggest';

const PLACE = ['cwd', 'dir'];
const WRITING = [...PLACE, 'dryRun', 'diff', 'ask', 'log', 'output', 'signal'];
const GENERATING = [...WRITING, 'generator', 'answers', 'yes', 'trust', 'offline', 'format'];
const OPTIONS = {
  generate: [...GENERATING, 'force', 'skipExisting', 'keepGoing'],
  update: [...GENERATING, 'to', 'source', 'check', 'recursive'],
  remove: [...WRITING, 'generator', 'force', 'trust', 'offline'],
  undo: [...WRITING, 'id', 'force'],
  history: PLACE,
  scanSignals: PLACE,
};
// Where these are not options, ignoring them would do more than was asked for.
const NARROWING = ['check', 'generator', 'id'];

/**
 * A library call's own options. It refuses what a caller without types may mean but xo would ignore, such as
 * `dryrun`. What resembles no option may be the caller's own, and is dropped.
 */
export function optionsOf<Options extends object>(call: keyof typeof OPTIONS, given: Options): Options {
  const known = OPTIONS[call];
  const refusal = (problem: string, hint = `Its options are ${known.join(', ')}.`): XoError =>
    new XoError('USAGE', `${call}() ${problem}`, { hint });
  if (!isObject(given)) throw refusal('takes an object of options.');
  for (const key of Object.keys(given).filter((one) => !known.includes(one))) {
    if (known !== PLACE && NARROWING.includes(key)) throw refusal(`has no option "${key}".`);
    const meant = key.length > 2 ? nearest(key, known) : undefined;
    if (meant) throw refusal(`has no option "${key}".`, `Did you mean "${meant}"?`);
  }
  return Object.fromEntries(Object.entries(given).filter(([key]) => known.includes(key))) as Options;
}
