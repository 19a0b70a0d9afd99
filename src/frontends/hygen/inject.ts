// Hygen's injection, and how it reads the switches of the front matter. Text in, text out.

import { messageOf, XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { withRegexTimeLimit } from '../../base/regex';
import type { Locals } from './flags';

const PLACES = ['at_line', 'prepend', 'append', 'before', 'after'];

/** A value that is computed is always text, so "false" is as good as false. */
export function isOff(value: unknown): boolean {
  return value === false || (typeof value === 'string' && value.trim() === 'false');
}

export function isOn(value: unknown): boolean {
  return value === true || (typeof value === 'string' && value.trim() === 'true');
}

/** `text` with `body` put in where the front matter says. Undefined, after a warning, if there is no such place. */
export function inject(
  text: string,
  body: string,
  attributes: Locals,
  warn: (problem: string) => void,
): string | undefined {
  const { skip_if: skipIf, eof_last: eofLast } = attributes;
  if (skipIf && search('skip_if', skipIf, (regex) => text.match(regex))) return text;
  const place = Object.entries(attributes).find(([key, value]) => isPlace(key, value));
  if (!place) {
    warn(`there is no ${PLACES.join(', ').replace(/, (?=\w+$)/, ' or ')} to say where.`);
    return undefined;
  }
  const ending = commonerLineEnding(text);
  const newline = ending ?? load.os().EOL;
  const lines = text.split(newline);
  const index = indexOf(place, lines);
  if (index === undefined) {
    // A line below zero is how a template turns `at_line` off.
    if (!(Number(place[1]) < 0)) warn(`nothing matches ${place[0]}: ${place[1]}`);
    return undefined;
  }
  let added = ending ? body.replace(/\r?\n/g, ending) : body;
  if (isOff(eofLast)) added = added.replace(/\r?\n$/, '');
  else if (isOn(eofLast) && !added.endsWith('\n')) added += newline;
  // The last line may end in the file's rarer line ending, and then needs no other.
  if (place[0] === 'append' && lines.at(-1)?.endsWith('\n')) return text + added + newline;
  // The body is one more line, so its own final newline leaves a blank one. Projects' files depend on that.
  return lines.toSpliced(index, 0, added).join(newline);
}

function isPlace(key: string, value: unknown): boolean {
  if (key === 'prepend' || key === 'append') return !isOff(value) && value !== '';
  return PLACES.includes(key) && value !== false;
}

function commonerLineEnding(text: string): string | undefined {
  const [all, crlf] = [text.split('\n').length - 1, text.split('\r\n').length - 1];
  return all === 0 ? undefined : crlf * 2 > all ? '\r\n' : '\n';
}

function indexOf([key, value]: [string, unknown], lines: string[]): number | undefined {
  if (key === 'prepend') return 0;
  if (key === 'append') return lines.at(-1)?.trim() === '' ? lines.length - 1 : lines.length;
  if (key === 'at_line') return Number(value) >= 0 ? Number(value) : undefined;
  return search(key, value, (regex) => indexOfMatch(key, regex, lines));
}

function indexOfMatch(key: string, regex: RegExp, lines: string[]): number | undefined {
  const line = lines.findIndex((one) => one.match(regex));
  if (line >= 0) return key === 'before' ? line : line + 1;
  const whole = lines.join('\n');
  const match = new RegExp(regex.source, 'm').exec(whole);
  if (!match) return undefined;
  const lineAt = (offset: number): number => whole.slice(0, offset).split('\n').length - 1;
  // Hygen adds the length of each group to that of the match. Templates were tuned to where that puts their text.
  return key === 'before' ? lineAt(match.index) : lineAt(match.index + match.join().length) + 1;
}

/** A repeated group can take for ever, and Ctrl-C can't stop a regex. The time limit is too slow to set for all. */
function search<T>(key: string, value: unknown, work: (regex: RegExp) => T): T {
  const regex = regexOf(key, value);
  return /\)[*+{]/.test(regex.source) ? withRegexTimeLimit(regex, () => work(regex)) : work(regex);
}

function regexOf(key: string, value: unknown): RegExp {
  try {
    return value instanceof RegExp ? value : new RegExp(String(value));
  } catch (error) {
    throw new XoError('INVALID_REGEX', `"${key}" is a regex. ${messageOf(error)}.`, {
      hint: 'Put a backslash before each of ( ) [ ] { } * + ? . that stands for itself.',
    });
  }
}
