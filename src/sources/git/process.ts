import type { ChildProcess } from 'node:child_process';
import { interrupted, systemCode, XoError } from '../../base/errors';
import { findGit, withoutRepositoryVariables } from '../../base/git-env';
import { load } from '../../base/libraries';

export interface GitOptions {
  cwd: string;
  signal: AbortSignal | undefined;
  env?: NodeJS.ProcessEnv;
  input?: string;
  /** Takes the output as it comes, which then is not in the result. */
  onOutput?: (chunk: Buffer) => void;
  /** Lets git and ssh reach the terminal to ask their questions. */
  useTerminal?: boolean;
  /** Ends git when it has printed nothing for this long. */
  silenceMilliseconds?: number | undefined;
}

export interface GitResult {
  outcome: 'done' | 'failed' | 'silent';
  stdout: Buffer;
  stderr: string;
}

const HAS_PROCESS_GROUPS = process.platform !== 'win32';
const KEPT_STDERR_CHARACTERS = 16_000;
const STDERR_GRACE_MILLISECONDS = 500;

/** Runs the user's git. A failure of git is a result; only a missing git, an abort or a failing `onOutput` throws. */
export function runGit(args: string[], options: GitOptions): Promise<GitResult> {
  const { cwd, signal, silenceMilliseconds } = options;
  if (signal?.aborted) return Promise.reject(interrupted());
  const git = findGit();
  if (!git) return Promise.reject(gitMissing(undefined));
  // A session of its own has no terminal for ssh to ask on, and can be ended with all of git's helpers.
  const detached = HAS_PROCESS_GROUPS && !options.useTerminal;
  const child = load.childProcess().spawn(git, args, {
    cwd,
    detached,
    env: environment(options.env),
    windowsHide: !options.useTerminal,
  });

  return new Promise((resolve, reject) => {
    const output: Buffer[] = [];
    let stderr = '';
    let failure: unknown;
    let wasSilent = false;
    let grace: NodeJS.Timeout | undefined;

    const end = (): void => endGit(child, detached);
    const fail = (error: unknown): void => {
      failure ??= error;
      end();
    };
    const abort = (): void => fail(interrupted());
    const giveUp = (): void => {
      wasSilent = true;
      end();
    };
    const silence = silenceMilliseconds === undefined ? undefined : setTimeout(giveUp, silenceMilliseconds);
    signal?.addEventListener('abort', abort);
    process.on('exit', end);

    child.stdout.on('data', (chunk: Buffer) => {
      silence?.refresh();
      try {
        if (options.onOutput) options.onOutput(chunk);
        else output.push(chunk);
      } catch (error) {
        fail(error);
      }
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      silence?.refresh();
      stderr = (stderr + text).slice(-KEPT_STDERR_CHARACTERS);
    });
    // When git exits before reading its input, its exit status tells more than the broken pipe.
    child.stdin.on('error', () => {}).end(options.input);
    child.on('error', (error) => {
      failure ??= systemCode(error) === 'ENOENT' ? gitMissing(error) : error;
    });
    child.on('exit', () => {
      // A shared ssh connection or a credential daemon outlives git and may hold stderr open.
      grace = setTimeout(() => child.stderr.destroy(), STDERR_GRACE_MILLISECONDS);
    });
    child.on('close', (status, endedBy) => {
      clearTimeout(silence);
      clearTimeout(grace);
      signal?.removeEventListener('abort', abort);
      process.off('exit', end);
      if (failure !== undefined) return reject(failure);
      if (endedBy === 'SIGINT') return reject(interrupted());
      const outcome = wasSilent ? 'silent' : status === 0 ? 'done' : 'failed';
      resolve({ outcome, stdout: Buffer.concat(output), stderr });
    });
  });
}

function environment(additions: NodeJS.ProcessEnv | undefined): NodeJS.ProcessEnv {
  // Failures are told apart by git's English messages.
  const env: NodeJS.ProcessEnv = { ...process.env, LC_ALL: 'C', LANGUAGE: 'C', ...additions };
  // In a git hook or alias, these variables would point git at the user's own repository.
  return withoutRepositoryVariables(env, { keepSettings: true });
}

function endGit(child: ChildProcess, detached: boolean): void {
  child.stdout?.destroy();
  child.stderr?.destroy();
  if (child.pid === undefined) return;
  try {
    // On the terminal, git needs the chance to turn echo back on. Elsewhere it holds only scratch files.
    if (detached) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGTERM');
  } catch {
    // It has ended already.
  }
}

function gitMissing(cause: unknown): XoError {
  return new XoError('GIT_MISSING', 'xo fetches generators with git, which is not installed or not on the PATH.', {
    hint: 'Install git (https://git-scm.com/downloads), or download the generator and give xo its path.',
    cause,
  });
}
