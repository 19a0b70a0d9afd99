import path from 'node:path';
import { environmentForCommand, findRepository } from '../../base/git-env';
import { type Host, unlessInterrupted } from '../../base/host';
import { endProcesses } from '../../base/processes';
import type { Run } from '../../transaction/run';

const SHORT_WAIT_MILLISECONDS = 2000;
const CHILD_WAIT_MILLISECONDS = 60_000;
const EXIT_DELAY_MILLISECONDS = 200;
const FILE_REQUEST = /FSReq|CloseReq/;

/** Variables to set, or with undefined to remove. */
type EnvChanges = Record<string, string | undefined>;

/** Runs a plopfile's function actions and custom action types inside a transaction. */
export class CustomCode {
  private lastLabel: string | undefined;
  private gitChanges: EnvChanges | undefined;

  constructor(
    private readonly run: Run,
    private readonly host: Host,
  ) {}

  get hasRun(): boolean {
    return this.lastLabel !== undefined;
  }

  call(label: string, work: () => unknown): Promise<unknown> {
    return this.inTransaction(label, () => {
      this.lastLabel = label;
      return unlessInterrupted(this.host, (async () => work())());
    });
  }

  /**
   * Waits until the work that was started and not awaited has ended, or is interrupted. Its changes join the run.
   * `isLimited` is for code that may leave a timer or a connection open for ever.
   */
  async waitForIdle(isLimited: boolean): Promise<void> {
    const { run, host } = this;
    const started = Date.now();
    let timer: NodeJS.Timeout | undefined;
    let hasTold = false;
    const untilIdle = (): Promise<unknown> =>
      new Promise<unknown>((resolve) => {
        process.once('beforeExit', resolve);
        timer = setInterval(() => {
          const limit = isActive(/ProcessWrap/) ? CHILD_WAIT_MILLISECONDS : 0;
          if (isLimited && Date.now() - started > limit) {
            host.warn(
              "The generator left work running that it did not await. Undo does not cover that work's changes.",
            );
            resolve(undefined);
          } else if (!hasTold) host.tell('Waiting for work that the generator started. Ctrl-C stops that work.');
          hasTold = true;
        }, SHORT_WAIT_MILLISECONDS).unref();
      });
    try {
      await this.inTransaction(this.lastLabel ?? '', () =>
        unlessInterrupted(host, untilIdle()).catch(() => endProcesses()),
      );
      // The wait belongs to the last custom action, so it is not listed as one more.
      run.commands.pop();
    } finally {
      clearInterval(timer);
    }
  }

  private inTransaction(label: string, work: () => Promise<unknown>): Promise<unknown> {
    return this.run.outside(label, async (env) => {
      this.gitChanges ??= gitVariableChanges();
      const before = changeEnv({ ...this.gitChanges, ...env });
      try {
        return await work();
      } finally {
        changeEnv(before);
      }
    });
  }
}

/**
 * Lets reads, writes and imports that the plopfile did not await come to an end. Under Plop they have the time that a
 * person takes to answer, or that its next action takes to start, and plopfiles count on that.
 */
export async function waitForFileWork(): Promise<void> {
  const deadline = Date.now() + SHORT_WAIT_MILLISECONDS;
  await new Promise(setImmediate);
  while (Date.now() < deadline && isActive(FILE_REQUEST)) await new Promise((resolve) => setTimeout(resolve, 1));
}

/** For the end of a run whose wait was limited: once the result is printed, exits even if work is still running. */
export function exitEvenIfBusy(): void {
  setTimeout(() => process.exit(), EXIT_DELAY_MILLISECONDS).unref();
}

function isActive(kind: RegExp): boolean {
  return process.getActiveResourcesInfo().some((one) => kind.test(one));
}

/**
 * A git hook or alias ties every git below it to one repository. xo can't know in which folder a custom action will
 * start git, so it gives the environment for a subfolder: there git finds each folder's repository by itself.
 */
function gitVariableChanges(): EnvChanges {
  const cwd = process.cwd();
  // Only the variables lead to a repository that is kept apart from its working tree.
  if (process.env.GIT_WORK_TREE && !findRepository(cwd)) return {};
  const wanted = environmentForCommand(path.join(cwd, 'subfolder'));
  const changed = Object.keys(process.env).filter((name) => wanted[name] !== process.env[name]);
  return Object.fromEntries(changed.map((name) => [name, wanted[name]]));
}

/** Gives the changes that reverse these. */
function changeEnv(changes: EnvChanges): EnvChanges {
  const before: EnvChanges = {};
  for (const [name, value] of Object.entries(changes)) {
    before[name] = process.env[name];
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  return before;
}
