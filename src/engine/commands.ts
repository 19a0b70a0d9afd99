import path from 'node:path';
import { messageOf, systemCode, XoError } from '../base/errors';
import { environmentForCommand } from '../base/git-env';
import { type Host, stopIfInterrupted, unlessInterrupted } from '../base/host';
import { load } from '../base/libraries';
import { findProgram } from '../base/paths';
import { endProcesses } from '../base/processes';
import { visible } from '../base/words';
import type { Run } from '../transaction/run';
import { locateTarget } from '../tree/path-guard';
import type { ProgramEffect } from './effects';

const LAST_OUTPUT_MILLISECONDS = 500;
const SIGNAL_MILLISECONDS = 500;
const MOST_HIDDEN_OUTPUT = 20_000;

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
    host.tell(visible(`$ ${label}`));
    return spawn(program, label, path.join(run.tree.root, cwd), env, host).catch((error: unknown) => {
      throw systemCode(error) ? notStarted(program, label, error) : error;
    });
  });
  run.checkpoint();
}

async function spawn(program: ProgramEffect, label: string, cwd: string, moreEnv: object, host: Host): Promise<void> {
  const { output, terminal } = host;
  const { input, isQuiet, mayFail } = program;
  const { file, args, env } = startable(program);
  const sink = isQuiet ? 'pipe' : output === 'inherit' ? 'inherit' : output === 'stderr' ? 2 : 'pipe';
  const child = load.childProcess().spawn(file, args ?? [], {
    cwd,
    shell: args === undefined,
    env: { ...environmentForCommand(cwd), ...env, ...moreEnv },
    // With nobody to answer, a command that asks must see the end of its input rather than wait.
    stdio: [input !== undefined ? 'pipe' : terminal ? 'inherit' : 'ignore', sink, sink],
  });
  // A command that has no use for its input may end before reading it.
  child.stdin?.on('error', () => undefined).end(input);
  let hiddenOutput = '';
  const hide = (text: string): void => {
    hiddenOutput = (hiddenOutput + text).slice(-MOST_HIDDEN_OUTPUT);
  };
  const listener = isQuiet ? hide : output;
  if (typeof listener === 'function') {
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', listener);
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
  if (mayFail) return;
  const said = hiddenOutput.trim() ? `\n${hiddenOutput.trimEnd()}` : '';
  throw new XoError('COMMAND_FAILED', `"${label}" ${failure}.${said}`, {
    hint: 'Its own output says why. Fix that and try again, or add --keep-going to keep the rest of the run.',
  });
}

/** Finds the program on the PATH, and never in the project. Windows starts a batch file only through its shell. */
function startable({ file, args, env }: ProgramEffect): Pick<ProgramEffect, 'file' | 'args' | 'env'> {
  if (args === undefined) return { file, args, env };
  const found = /[\\/]/.test(file) ? file : findProgram(file);
  if (found === undefined)
    throw Object.assign(new Error(`${file} was not found`), { code: 'ENOENT', syscall: 'spawn' });
  if (process.platform !== 'win32' || !/\.(cmd|bat)$/i.test(found)) return { file: found, args, env };
  // In variables, a path with % or & in it is not read as syntax.
  const words = [found, ...args].map((word, index) => [`XO_WORD_${index}`, word.replaceAll('"', '""')]);
  const line = words.map(([name]) => `"%${name}%"`).join(' ');
  return { file: line, args: undefined, env: { ...env, ...Object.fromEntries(words) } };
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
