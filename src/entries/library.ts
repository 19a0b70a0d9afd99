// The public library, `xo-gen`. Everything exported here is kept working in every later release.

import { toXoError, XoError } from '../base/errors';
import { type Channels, type GenerateOptions, quietHost } from '../engine/options';
import * as generating from '../operations/generate';
import * as listing from '../operations/history';
import { optionsOf } from '../operations/library-options';
import * as removing from '../operations/remove';
import * as scanning from '../operations/signals';
import * as undoing from '../operations/undo';
import * as updating from '../operations/update';
import type { RootOptions } from '../project/root';
import type { SignalMap } from '../project/signals';
import type { Result } from '../transaction/report';

export { type ErrorCode, XoError } from '../base/errors';
export type { Question } from '../base/host';
export type { Channels, GenerateOptions } from '../engine/options';
export type { HistoryEntry } from '../operations/history';
export type { RemoveOptions, RemoveResult } from '../operations/remove';
export type { UndoOptions, UndoResult } from '../operations/undo';
export type { UpdateOptions, UpdateResult } from '../operations/update';
export type { SignalMap } from '../project/signals';
export type { FileChange, Result } from '../transaction/report';

/** Runs a generator of either type, or one of the nearest plopfile. For a project generator, `cwd` is made. */
export function generate(options: GenerateOptions & Channels): Promise<Result> {
  return throwingXoErrors(async () => {
    requireGenerator('generate', options);
    return (await generating.generate(optionsOf('generate', options), quietHost(options))).result;
  });
}

/** Reverses the last run, or the one that `id` names. */
export function undo(options: undoing.UndoOptions & Channels = {}): Promise<undoing.UndoResult> {
  return throwingXoErrors(() => undoing.undo(optionsOf('undo', options), quietHost(options)));
}

/** Brings generated code up to its generators' current versions. */
export function update(options: updating.UpdateOptions & Channels = {}): Promise<updating.UpdateResult> {
  return throwingXoErrors(() => updating.update(optionsOf('update', options), quietHost(options)));
}

/** Takes a generator's files and edits out of the project again. */
export function remove(options: removing.RemoveOptions & Channels): Promise<removing.RemoveResult> {
  return throwingXoErrors(() => {
    requireGenerator('remove', options);
    return removing.remove(optionsOf('remove', options), quietHost(options));
  });
}

/** The project's runs, oldest first. */
export function history(options: RootOptions = {}): Promise<listing.HistoryEntry[]> {
  return throwingXoErrors(() => listing.history(optionsOf('history', options)));
}

/** What generators see of the project. A string stands for `{ cwd }`. */
export function scanSignals(options: RootOptions | string = {}): Promise<SignalMap> {
  return throwingXoErrors(() =>
    scanning.scanSignals(typeof options === 'string' ? { cwd: options } : optionsOf('scanSignals', options)),
  );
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

// A caller in JavaScript has no types to tell it so.
function requireGenerator(call: string, options: { generator?: unknown } | undefined): void {
  if (typeof options?.generator === 'string' && options.generator) return;
  throw new XoError('USAGE', `${call}() needs a generator.`, { hint: `Call it as ${call}({ generator: 'name' }).` });
}
