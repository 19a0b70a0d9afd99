import { type Host, unlessInterrupted } from '../../base/host';
import { endProcesses } from '../../base/processes';
import type { Run } from '../../transaction/run';

const PATIENCE_MILLISECONDS = 2000;

/** Runs a plopfile's function actions and custom action types inside a transaction, and sees their work out. */
export class CustomCode {
  private lastLabel: string | undefined;

  constructor(
    private readonly run: Run,
    private readonly host: Host,
  ) {}

  get hasRun(): boolean {
    return this.lastLabel !== undefined;
  }

  call(label: string, work: () => unknown): Promise<unknown> {
    return this.run.outside(label, (env) => {
      this.lastLabel = label;
      return withEnv(env, () => unlessInterrupted(this.host, (async () => work())()));
    });
  }

  /** Waits until the work that was started and not awaited has ended, or is interrupted. Its changes join the run. */
  async waitForIdle(): Promise<void> {
    const { run, host } = this;
    const notice = (): void => host.tell('Waiting for work that the plopfile started. Ctrl-C stops that work.');
    const untilIdle = (): Promise<unknown> =>
      unlessInterrupted(host, new Promise((resolve) => process.once('beforeExit', resolve))).catch(() =>
        endProcesses(),
      );
    const timer = setTimeout(notice, PATIENCE_MILLISECONDS).unref();
    try {
      // It counts as the last custom action going on, not as one more.
      await run.outside(this.lastLabel ?? '', (env) => withEnv(env, untilIdle));
      run.commands.pop();
    } finally {
      clearTimeout(timer);
    }
  }
}

async function withEnv<T>(env: Record<string, string>, work: () => Promise<T>): Promise<T> {
  const before = Object.keys(env).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, env);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
