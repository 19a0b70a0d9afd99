import { didYouMean } from '../../../base/suggest';
import { isSignal, SIGNAL_NAMES } from '../../../project/signals';
import { convertAnswer } from '../../../prompts/convert';
import { checkCondition, checkExpression, namesIn } from '../../../templates/expressions/expression';
import { type ActionReport, checkRegex } from '../actions/definition';
import { findDefinition } from '../actions/registry';
import type { FieldPath } from '../document';
import type { Prompt } from '../schema';
import { answerRulesOf } from '../schema';

// The errors in a manifest that its schema can't see. Items are taken as they were written, so that one whose shape
// is wrong still has its other errors listed.

export interface Reporter {
  error(path: FieldPath, problem: string): void;
  warn(path: FieldPath, problem: string): void;
  /** Reports what `check` throws. */
  attempt(path: FieldPath, check: () => unknown): void;
}

type Item = Record<string, unknown>;

// Which names there are depends on the project, so at this point only a condition's syntax is checked.
const EVERY_NAME = new Proxy({}, { has: () => true });

export function checkRule({ signal, matches, if: condition }: Item, path: FieldPath, report: Reporter): void {
  if ((signal === undefined) === (condition === undefined))
    report.error(path, 'It needs exactly one of "signal" and "if".');
  checkSyntax(condition, [...path, 'if'], report);
  checkRegex('matches', matches, reportAt(path, report));
  if (typeof signal !== 'string' || isSignal(signal)) return;
  report.warn(
    [...path, 'signal'],
    `There is no signal "${signal}". ${didYouMean(signal, SIGNAL_NAMES)}xo signals lists them.`,
  );
}

export function checkPrompt({ type, choices, pattern, when }: Item, path: FieldPath, report: Reporter): void {
  checkRegex('pattern', pattern, reportAt(path, report));
  checkSyntax(when, [...path, 'when'], report);
  const hasNone = choices === undefined || (Array.isArray(choices) && choices.length === 0);
  if ((type === 'select' || type === 'multiselect') && hasNone) {
    report.error([...path, 'choices'], `A ${type} prompt needs at least one of "choices".`);
  }
}

export function checkDefault(prompt: Prompt, path: FieldPath, report: Reporter): void {
  const written = JSON.stringify(prompt.default ?? null);
  if (written === 'null' || written.includes('{{') || (prompt.type.endsWith('select') && !prompt.choices?.length)) {
    return;
  }
  const converted = convertAnswer({ ...answerRulesOf(prompt), pattern: undefined }, prompt.default);
  if ('problem' in converted) report.error([...path, 'default'], `"default" can't be ${written}. ${converted.problem}`);
}

export function checkAction(action: Item, path: FieldPath, report: Reporter): void {
  checkSyntax(action.if, [...path, 'if'], report);
  checkSyntax(action.each, [...path, 'each'], report, checkExpression);
  const definition = findDefinition(action.type);
  const { exactlyOne, atMostOne } = definition ?? {};
  if (exactlyOne && exactlyOne.filter((name) => action[name] !== undefined).length !== 1) {
    report.error(path, `It needs exactly one of ${quoted(exactlyOne)}.`);
  }
  if (atMostOne && atMostOne.filter((name) => action[name]).length > 1) {
    report.error(path, `It can have only one of ${quoted(atMostOne)}.`);
  }
  definition?.validate?.(action, reportAt(path, report));
}

function quoted(names: string[]): string {
  return `"${names.join('" and "')}"`;
}

export function checkVars(vars: Item, promptNames: string[], report: Reporter): void {
  const uses = new Map(Object.entries(vars).map(([name, source]) => [name, namesIn(String(source))]));
  for (const [name, source] of Object.entries(vars)) {
    const path = ['vars', name];
    checkSyntax(source, path, report, checkExpression);
    if (!/^[A-Za-z_]\w*$/.test(name))
      report.error(path, `"${name}" can't be the name of a var. Use letters, digits and _.`);
    if (promptNames.includes(name)) report.error(path, `"${name}" is the name of a prompt too. Rename one of them.`);
    const reached = new Set(uses.get(name));
    for (const other of reached) for (const next of uses.get(other) ?? []) reached.add(next);
    if (reached.has(name)) report.error(path, `The var "${name}" depends on itself.`);
  }
}

function reportAt(item: FieldPath, report: Reporter): ActionReport {
  return {
    error: (field, problem) => report.error([...item, field], problem),
    warn: (field, problem) => report.warn([...item, field], problem),
    attempt: (field, check) => report.attempt([...item, field], check),
  };
}

function checkSyntax(condition: unknown, path: FieldPath, report: Reporter, check = checkCondition): void {
  if (typeof condition !== 'string') return;
  report.attempt(path, () => check(condition, EVERY_NAME, { place: () => '', warn: () => undefined }));
}
