import { interrupted, toXoError, XoError } from '../base/errors';
import type { Host, Question } from '../base/host';
import { load } from '../base/libraries';
import { visible } from '../base/words';
import { tracedToOwnCode } from '../frontends/scripts/errors';
import { inquire } from '../prompts/inquire';
import { type Result, reportError } from '../transaction/report';
import { clearActivity, clearEchoedKey, showProgress, showWaiting } from './activity';
import { colourDiff, printError, printJson } from './display';
import { isTerminal, stderr, stdout } from './streams';
import { wrapped } from './wrap';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GRACE_MILLISECONDS = 5000;

interface SessionOptions {
  json: boolean;
  yes: boolean;
  dryRun: boolean;
}

/** Runs one command: gives it the terminal, turns signals into a rollback, and sets the exit status it returns. */
export async function runSession(options: SessionOptions, command: (host: Host) => Promise<number>): Promise<void> {
  const warnings: string[] = [];
  const interruption = new AbortController();
  let signalStatus: number | undefined;
  let isReported = false;
  const unknownResult = (ok: boolean): Result => ({
    ok,
    id: null,
    dryRun: options.dryRun,
    changes: [],
    commands: [],
    warnings,
  });
  const fail = (thrown: unknown): number => {
    const error = toXoError(thrown);
    clearActivity();
    isReported = true;
    if (options.json) printJson({ ...unknownResult(false), commands: error.commands, error: reportError(error) });
    else printError(error);
    if (process.env.DEBUG?.split(',').includes('xo')) console.error(thrown);
    return signalStatus ?? (error.code === 'USAGE' ? 2 : 1);
  };
  // Exiting rolls back a transaction that is still open.
  const giveUp = (thrown: unknown): never => process.exit(fail(thrown));
  const onSignal = (signal: (typeof SIGNALS)[number]): void => {
    if (signalStatus !== undefined) return;
    signalStatus = 128 + load.os().constants.signals[signal];
    if (signal === 'SIGINT') clearEchoedKey();
    interruption.abort(signal);
    setTimeout(() => giveUp(interrupted()), GRACE_MILLISECONDS);
  };
  let idleTurns = 0;
  // A plopfile's run also waits for the process to fall idle, so only a third time means that nothing will happen.
  const onIdle = (): unknown => (++idleTurns < 3 ? setImmediate(() => undefined) : giveUp(neverFinished()));
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on('beforeExit', onIdle).on('uncaughtException', (thrown) => giveUp(tracedToOwnCode(thrown)));
  if (options.json) {
    keepStdoutForJson();
    // A plopfile may call process.exit() before there is a result to print.
    process.on('exit', (status) => isReported || printJson(unknownResult(status === 0)));
  }

  const status = await command(terminalHost(options, warnings, interruption.signal)).catch(fail);
  isReported = true;
  for (const signal of SIGNALS) process.off(signal, onSignal);
  process.off('beforeExit', onIdle);
  if (signalStatus !== undefined) process.exit(status);
  if (status !== 0) process.exitCode = status;
}

function terminalHost({ json, yes }: SessionOptions, warnings: string[], signal: AbortSignal): Host {
  const terminal = !json && !yes && stdout.isTerminal && isTerminal(0);
  const say = (stream: typeof stdout, text: string): void => {
    clearActivity();
    stream.line(text);
  };
  const ask = (question: Question): Promise<unknown> => {
    if (question.details) say(stdout, colourDiff(question.details, stdout.colours));
    return inquire(question, { signal });
  };
  return {
    warn(message) {
      warnings.push(message);
      say(stderr, wrapped(`${stderr.colours.yellow('Warning:')} ${visible(message)}`, stderr.width()));
    },
    tell: (message) => say(stderr, wrapped(message, stderr.width())),
    step: (line) => say(json ? stderr : stdout, line),
    progress: showProgress,
    waiting: showWaiting,
    ask: terminal ? ask : undefined,
    terminal,
    output: json ? 'stderr' : 'inherit',
    signal,
  };
}

// Whatever a plopfile prints would break the one JSON value. xo's own output does not go through this stream.
function keepStdoutForJson(): void {
  Object.defineProperty(process, 'stdout', { get: () => process.stderr });
}

function neverFinished(): XoError {
  return new XoError('PLOPFILE', 'The run stopped short: it waits for something that can no longer happen.', {
    hint: "Check that each promise in the generator's code is resolved or rejected in the end.",
  });
}
