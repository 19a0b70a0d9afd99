import path from 'node:path';
import { messageOf, systemCode, XoError } from '../base/errors';
import { type Host, stopIfInterrupted, unlessInterrupted } from '../base/host';
import { load } from '../base/libraries';
import { endProcesses } from '../base/processes';
import type { Run } from '../transaction/run';
import { locateTarget } from '../tree/path-guard';
import type { ProgramEffect } from './effects';

const LAST_OUTPUT_MILLISECONDS = 500;
const SIGNAL_MILLISECONDS = 500;

/** Runs a command or a script as part of the run, with its output streamed. */
export async function runProgram(program: ProgramEffect, label: string, run: Run, host: Host): Promise<void> {
  const cwd = locateTarget(run.tree, program.cwd);
  const mayBeMadeFirst = run.dryRun && run.commands.length > 0;
  if (cwd !== '' && run.tree.entry(cwd)?.kind !== 'folder' && !mayBeMadeFirst) {
    throw new XoError('TARGET_NOT_FOUND', `There is no folder ${program.cwd} to run in.`, {
      hint: 'Check "cwd", or let an earlier action make the folder.',
    });
  }
  await run.outside(label, (env) => {
    host.tell(`$ ${label}`);
    return spawn(program, label, path.join(run.tree.root, cwd), env, host).catch((error: unknown) => {
      throw systemCode(error) ? notStarted(program, label, error) : error;
    });
  });
  run.checkpoint();
}

async function spawn(
  { file, args, env }: ProgramEffect,
  label: string,
  cwd: string,
  moreEnv: object,
  host: Host,
): Promise<void> {
  const { output, terminal } = host;
  const sink = output === 'inherit' ? 'inherit' : output === 'stderr' ? 2 : 'pipe';
  const child = load.childProcess().spawn(file, args ?? [], {
    cwd,
    shell: args === undefined,
    env: { ...process.env, ...env, ...moreEnv },
    // With nobody to answer, a command that asks must see the end of its input rather than wait.
    stdio: [terminal ? 'inherit' : 'ignore', sink, sink],
  });
  if (typeof output === 'function') {
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', output);
  }
  const ended = new Promise<string | undefined>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status, signal) => {
      resolve(status === 0 ? undefined : signal ? `was ended by ${signal}` : `failed with exit status ${status}`);
    });
    // What the command left running in the background holds its output open, and must not hold up the run.
    child.on('exit', () => {
      const stopReading = (): void => {
        for (const stream of [child.stdout, child.stderr]) stream?.destroy();
      };
      setTimeout(() => setImmediate(stopReading), LAST_OUTPUT_MILLISECONDS).unref();
    });
  });
  const failure = await unlessInterrupted(host, ended).catch(async (error: unknown) => {
    if (child.pid !== undefined) await endProcesses(child.pid);
    throw error;
  });
  if (failure === undefined) return;
  // Ctrl-C reaches the command and xo at once, and on a busy machine xo can be much the slower to notice.
  const wasSignalled = child.signalCode !== null || (child.exitCode ?? 0) > 128;
  if (wasSignalled) await unlessInterrupted(host, new Promise((resolve) => setTimeout(resolve, SIGNAL_MILLISECONDS)));
  await stopIfInterrupted(host);
  throw new XoError('COMMAND_FAILED', `"${label}" ${failure}.`, {
    hint: 'Its own output says why. Fix that and try again, or add --keep-going to keep the rest of the run.',
  });
}

function notStarted({ file }: ProgramEffect, label: string, error: unknown): XoError {
  const hints: Record<string, string> = {
    ENOENT: `It needs ${file}. Install that, then try again.`,
    E2BIG: 'The answers and xo.config.json reach it through its environment, and are too large for that. Shorten them.',
  };
  return new XoError('COMMAND_FAILED', `"${label}" could not be started (${messageOf(error)}).`, {
    hint: hints[systemCode(error) ?? ''] ?? `Check that you may run ${file}.`,
  });
}
