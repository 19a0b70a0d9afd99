import { interrupted } from './errors';

export interface Choice {
  name: string;
  value: unknown;
}

/** One thing to ask a person. */
export interface Question {
  name: string;
  type: 'input' | 'password' | 'number' | 'confirm' | 'select' | 'multiselect';
  message: string;
  /** To be shown above the question, such as a diff or the commands that would run. */
  details?: string | undefined;
  default?: unknown;
  choices?: Choice[] | undefined;
  /** What is wrong with an answer, or undefined if it will do. */
  findFault?: ((answer: unknown) => string | undefined) | undefined;
}

export type Ask = (question: Question) => Promise<unknown>;

/** Shows the question and gives the next line of input, or undefined at its end. */
export type ReadLine = (message: string) => Promise<string | undefined>;

/** How the engine reaches the outside world. The engine itself never prints, asks or exits. */
export interface Host {
  warn(message: string): void;
  /** A notice that is not a warning, such as a rollback or a recovery. */
  tell(message: string): void;
  /** Reports one action: a line of a dry run, or a message of a plopfile's own. */
  step(line: string): void;
  progress(done: number, total: number): void;
  /** Shows that xo is waiting, until the function that it returns is called. */
  waiting(label: string): () => void;
  /** Absent when nobody can be asked. */
  ask: Ask | undefined;
  /** Whether a person is at a terminal, which git and a plopfile's prompts may then take over. */
  terminal: boolean;
  /** Where the output of commands goes: to xo's own streams, all to stderr, or to a function. */
  output: 'inherit' | 'stderr' | ((text: string) => void);
  signal: AbortSignal | undefined;
}

/** Lets a signal that arrived during synchronous work be handled, and stops if one did. */
export async function stopIfInterrupted({ signal }: Host): Promise<void> {
  if (!signal) return;
  // Signals are polled between two turns of the event loop, and the first turn may already be past that point.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
  if (signal.aborted) throw interrupted();
}

/** Settles as `work` does, or fails as soon as the run is interrupted. For work that can't be cancelled. */
export function unlessInterrupted<T>({ signal }: Pick<Host, 'signal'>, work: Promise<T>): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(interrupted());
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

/** A host that passes each distinct warning on once, and the list of them. */
export function collectWarnings(outer: Host): { host: Host; warnings: string[] } {
  const warnings: string[] = [];
  const seen = new Set<string>();
  const warn = (message: string): void => {
    if (seen.has(message)) return;
    seen.add(message);
    warnings.push(message);
    outer.warn(message);
  };
  return { host: { ...outer, warn }, warnings };
}

const INTERRUPT_CHECK_MILLISECONDS = 50;

/** For long loops. When a pause is due it returns one, which fails if Ctrl-C has been pressed. */
export type InterruptCheck = () => Promise<void> | undefined;

/** Node sees Ctrl-C only between turns of the event loop, so the result gives it one now and then. */
export function interruptCheck(host: Host): InterruptCheck {
  let last = Date.now();
  const pause = async (): Promise<void> => {
    await stopIfInterrupted(host);
    last = Date.now();
  };
  return () => (Date.now() - last < INTERRUPT_CHECK_MILLISECONDS ? undefined : pause());
}
