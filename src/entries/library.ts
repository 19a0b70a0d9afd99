// The public library, `xo-gen`. Everything exported here is kept working in every later release.
import { toXoError, XoError } from '../base/errors';
import { nearest } from '../base/suggest';
import * as generating from '../operations/generate';
import * as listing from '../operations/history';
import { type Channels, type GenerateOptions, quietHost } from '../operations/options';
import * as scanning from '../operations/signals';
import * as undoing from '../operations/undo';
import * as updating from '../operations/update';
import type { Result } from '../project/report';
import type { Whereabouts } from '../project/root';
import type { SignalMap } from '../project/signals';

export { type ErrorCode, XoError } from '../base/errors';
export type { Question } from '../base/host';
export type { HistoryEntry } from '../operations/history';
export type { Channels, GenerateOptions } from '../operations/options';
export type { UndoOptions, UndoResult } from '../operations/undo';
export type { UpdateOptions, UpdateResult } from '../operations/update';
export type { FileChange, Result } from '../project/report';
export type { SignalMap } from '../project/signals';

const SHARED_OPTIONS = ['cwd', 'dir', 'dryRun', 'diff', 'ask', 'log', 'output', 'signal'];
const UPDATE_OPTIONS = ['generator', 'answers', 'yes', 'trust', 'offline', 'to', 'check'];
const GENERATE_OPTIONS = ['generator', 'answers', 'yes', 'trust', 'offline', 'force', 'skipExisting', 'keepGoing'];

/** Runs a generator of either type, or one of the nearest plopfile. For a project generator, `cwd` is made. */
export function generate(options: GenerateOptions & Channels): Promise<Result> {
  return throwingXoErrors(async () => {
    // A caller in JavaScript has no types to tell it so.
    if (typeof options?.generator !== 'string' || !options.generator) {
      throw new XoError('USAGE', 'generate() needs a generator.', {
        hint: "Call it as generate({ generator: './path' }).",
      });
    }
    refuseMisspelt(options, GENERATE_OPTIONS);
    return (await generating.generate(options, quietHost(options))).result;
  });
}

/** Reverses the last run, or the one that `id` names. */
export function undo(options: undoing.UndoOptions & Channels = {}): Promise<undoing.UndoResult> {
  return throwingXoErrors(() => undoing.undo(refuseMisspelt(options, ['id', 'force']), quietHost(options)));
}

/** Brings generated code up to its generators' current versions. */
export function update(options: updating.UpdateOptions & Channels = {}): Promise<updating.UpdateResult> {
  return throwingXoErrors(() => updating.update(refuseMisspelt(options, UPDATE_OPTIONS), quietHost(options)));
}

/** The project's runs, oldest first. */
export function history(options: Whereabouts = {}): Promise<listing.HistoryEntry[]> {
  return throwingXoErrors(() => listing.history(options));
}

/** What generators see of the project. A string stands for `{ cwd }`. */
export function scanSignals(options: Whereabouts | string = {}): Promise<SignalMap> {
  return throwingXoErrors(() => scanning.scanSignals(typeof options === 'string' ? { cwd: options } : options));
}

// Passed over in silence, `dryrun` would write to the project. What resembles no option may be the caller's own.
function refuseMisspelt<Options extends object>(options: Options, own: string[]): Options {
  const known = [...SHARED_OPTIONS, ...own];
  for (const key of Object.keys(options).filter((one) => one.length > 2 && !known.includes(one))) {
    const meant = nearest(key, known);
    if (meant) throw new XoError('USAGE', `There is no option "${key}".`, { hint: `Did you mean "${meant}"?` });
  }
  return options;
}

async function throwingXoErrors<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const known = toXoError(error);
    if (known.code !== 'MISSING_ANSWERS') throw known;
    throw new XoError(known.code, known.message, { hint: 'Give them in `answers`, or pass `ask`.', cause: error });
  }
}
