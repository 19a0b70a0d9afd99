import { compileRegex } from '../../../base/regex';
import { didYouMean } from '../../../base/suggest';
import { isSignal, SIGNAL_NAMES } from '../../../project/signals';
import { convertAnswer } from '../../../prompts/convert';
import { checkCondition } from '../../../templates/expressions/expression';
import type { FieldPath } from '../document';
import { answerRulesOf } from '../questions';
import type { Prompt } from '../schema';

// The faults of a manifest that its schema can't see. Items are taken as they were written, so that one whose shape
// is wrong still has its other faults listed.

export interface Reporter {
  fault(path: FieldPath, problem: string): void;
  warn(path: FieldPath, problem: string): void;
  /** Reports what `check` throws. */
  attempt(path: FieldPath, check: () => unknown): void;
}

type Item = Record<string, unknown>;

// Which names there are depends on the project, so at this point only a condition's syntax is checked.
const EVERY_NAME = new Proxy({}, { has: () => true });

export function checkRule({ signal, matches }: Item, path: FieldPath, report: Reporter): void {
  checkRegex(matches, [...path, 'matches'], report);
  if (typeof signal !== 'string' || isSignal(signal)) return;
  report.warn(
    [...path, 'signal'],
    `There is no signal "${signal}". ${didYouMean(signal, SIGNAL_NAMES)}xo signals lists them.`,
  );
}

export function checkPrompt({ type, choices, pattern, when }: Item, path: FieldPath, report: Reporter): void {
  checkRegex(pattern, [...path, 'pattern'], report);
  checkSyntax(when, [...path, 'when'], report);
  const hasNone = choices === undefined || (Array.isArray(choices) && choices.length === 0);
  if ((type === 'select' || type === 'multiselect') && hasNone) {
    report.fault([...path, 'choices'], `A ${type} prompt needs at least one of "choices".`);
  }
}

export function checkDefault(prompt: Prompt, path: FieldPath, report: Reporter): void {
  const written = JSON.stringify(prompt.default ?? null);
  if (written === 'null' || written.includes('{{') || (prompt.type.endsWith('select') && !prompt.choices?.length)) {
    return;
  }
  const converted = convertAnswer({ ...answerRulesOf(prompt), pattern: undefined }, prompt.default);
  if ('fault' in converted) report.fault([...path, 'default'], `"default" can't be ${written}. ${converted.fault}`);
}

export function checkAction(action: Item, path: FieldPath, report: Reporter): void {
  checkSyntax(action.if, [...path, 'if'], report);
  if (action.type === 'inject' && (action.after === undefined) === (action.before === undefined)) {
    report.fault(path, 'It needs exactly one of "after" and "before".');
  }
  if ((action.type === 'copy' || action.type === 'template') && action.overwrite && action.skipIfExists) {
    report.fault(path, 'It can have only one of "overwrite" and "skipIfExists".');
  }
  if (action.type === 'replace') checkSearch(action, path, report);
}

function checkSearch({ search, flags = '' }: Item, path: FieldPath, report: Reporter): void {
  let known = typeof flags === 'string' && !flags.includes('{{') ? flags : '';
  try {
    compileRegex('', known);
  } catch {
    report.fault([...path, 'flags'], `"flags" can't be "${known}". Give letters such as g, i, m and s, each once.`);
    known = '';
  }
  if (!String(search).includes('{{')) checkRegex(search, [...path, 'search'], report, known);
}

function checkRegex(source: unknown, path: FieldPath, report: Reporter, flags = ''): void {
  if (typeof source !== 'string') return;
  report.attempt(path, () => compileRegex(source, flags));
  if (source.includes('\b')) report.warn(path, 'In JSON, \\b is a backspace. For the edge of a word, write \\\\b.');
}

function checkSyntax(condition: unknown, path: FieldPath, report: Reporter): void {
  if (typeof condition !== 'string') return;
  report.attempt(path, () => checkCondition(condition, EVERY_NAME, { place: () => '', warn: () => undefined }));
}
