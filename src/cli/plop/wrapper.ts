// What a CLI that is built on Plop imports from it.
import { EventEmitter } from 'node:events';
import { libraryOf } from '../../frontends/plop/library';
import type { NodePlopAPI } from '../../frontends/plop/types/api';
import { readArguments } from './arguments';
import { runPlop } from './command';
import { findEnvironment, type LaunchOptions, type PlopEnvironment } from './environment';

type Start = (env: PlopEnvironment, argv: string[]) => unknown;

/** The part of Liftoff that wrappers use. */
interface Launcher {
  prepare(options: LaunchOptions, then: (env: PlopEnvironment) => unknown): void;
  execute(env: PlopEnvironment, start: Start): void;
  execute(env: PlopEnvironment, nodeFlags: unknown, start: Start): void;
  /** `prepare` and `execute` in one, as Plop 2 had it. */
  launch(options: LaunchOptions, start: Start): void;
  /** Accepts listeners for Liftoff's events, none of which xo has cause to send. */
  on(event: string, listener: (name: string, detail: unknown) => void): unknown;
}

export const Plop: Launcher = Object.assign(new EventEmitter(), {
  prepare(options: LaunchOptions, then: (env: PlopEnvironment) => unknown): void {
    then.call(Plop, findEnvironment(options ?? {}));
  },
  execute(env: PlopEnvironment, ...rest: unknown[]): void {
    (rest.at(-1) as Start).call(Plop, env, process.argv);
  },
  launch(options: LaunchOptions, start: Start): void {
    Plop.prepare(options, (env) => Plop.execute(env, start));
  },
});

/** Runs Plop's command line on `process.argv`. With `passArgsBeforeDashes`, named answers need no `--` before them. */
export async function run(
  env: PlopEnvironment,
  _argv?: unknown,
  passArgsBeforeDashes?: boolean,
): Promise<NodePlopAPI | undefined> {
  const args = readArguments(process.argv.slice(2), passArgsBeforeDashes === true);
  const plopfile = await runPlop(args, env);
  return plopfile && libraryOf(plopfile, args.has('force'));
}
