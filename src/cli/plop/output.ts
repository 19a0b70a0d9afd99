// What `xo plop` and `xo turbo` print.

import path from 'node:path';
import type { Host } from '../../base/host';
import { load } from '../../base/libraries';
import type { Reply } from '../../frontends/plop/prompts/prompt-runner';
import type { RunSettings } from '../../frontends/plop/run';
import type { Success } from '../../frontends/plop/run-actions';
import { findRoot } from '../../project/root';
import type { Result } from '../../transaction/report';
import { printJson, printResult, printSummary } from '../display';
import { stdout } from '../streams';

const SYMBOLS: Record<string, string> = {
  add: '++',
  addMany: '+!',
  modify: '+-',
  append: '_+',
  function: '->',
  skip: '--',
};

interface Outcome {
  result: Result;
  /** The folder that holds the run's history. */
  root: string;
  json: boolean;
  /** Whether to list the changes. A real run of a generator has already printed a line for each action. */
  listsChanges: boolean;
}

/** Gives each action a line. The lines are printed together where they can be, which is much faster in a large run. */
export function actionReporter(host: Host, showsTypeNames = false): Pick<RunSettings, 'report' | 'flushReport'> {
  const lines: string[] = [];
  return {
    report: (success) => lines.push(actionLine(success, showsTypeNames)),
    flushReport: () => lines.length > 0 && host.step(lines.splice(0).join('\n')),
  };
}

function actionLine({ change }: Success, showsTypeNames: boolean): string {
  const { green, dim } = stdout.colours;
  const symbol = showsTypeNames ? undefined : SYMBOLS[change.type];
  return `${green('✔')}  ${symbol ? green(symbol) : dim(change.type)} ${change.path ?? ''}`.trimEnd();
}

/** Prints the help or the version, and gives the exit status. */
export function printText(key: 'help' | 'version', text: string, json: boolean): number {
  if (json) printJson({ [key]: text });
  else stdout.line(text);
  return 0;
}

/** Prints how a run ended, and gives the exit status. */
export function printOutcome({ result, root, json, listsChanges }: Outcome, { signal }: Host): number {
  if (json) printJson(result);
  else {
    const folder = root === findRoot('.') ? undefined : path.relative('.', root) || '.';
    (listsChanges ? printResult : printSummary)(result, result.ok ? 'Done' : 'Partly done', folder);
  }
  if (signal?.aborted) return 128 + load.os().constants.signals[signal.reason as NodeJS.Signals];
  return result.ok ? 0 : 1;
}

/** Prints the command that makes the same run without questions, if there is one. */
export async function printRepeat(replies: Reply[], commandFor: (answers: string[]) => string[]): Promise<void> {
  const { describeReplies } = await import('../../frontends/plop/prompts/replies');
  const text = await describeReplies(replies, commandFor);
  if (text) stdout.line(text);
}
