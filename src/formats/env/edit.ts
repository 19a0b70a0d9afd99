import { XoError } from '../../base/errors';
import { lineAt, lineEndingOf, withLineEnding } from '../../base/lines';
import type { EditUnit, TextEdit } from '../edit';
import { lacksFinalBreak, NO_FINAL_BREAK, withBreakTakenBack } from '../text/final-break';
import {
  applySplices,
  hasLineBreak,
  insertion,
  lineDeletion,
  type Span,
  type Splice,
  withLineFeeds,
} from '../text/splices';
import { type EnvValue, misreadersOf, spellingsOf } from './spelling';

interface Variable extends EnvValue {
  key: string;
}

interface Entry extends Span {
  key: string;
  value: string;
  /** The value as written, with its quotes. */
  written: Span;
}

const QUOTES = ["'", '"', '`'];
const QUOTED = QUOTES.map((quote) => `${quote}[^${quote}]*(?:(?<=\\\\)${quote}[^${quote}]*)*${quote}`).join('|');
const SPACE = '[^\\S\\r\\n]*';
// The grammar that the dotenv package reads, with the parts captured so that only the value is rewritten.
const ENTRY = new RegExp(
  `^(${SPACE}(?:export\\s+)?([\\w.-]+)(?:\\s*=|:(?:\\r\\n|\\s)))` +
    `(\\s*(?:${QUOTED})(?=${SPACE}(?:#|$))|[^#\\r\\n]*)${SPACE}(?:#.*)?`,
  'gm',
);

const variableOfUnit = new WeakMap<EditUnit, Variable>();

/** Sets one variable in a dotenv file. With `overwrite: false`, a variable that is there keeps its value. */
export function envEdit({ overwrite = true, ...variable }: Variable & { overwrite?: boolean }, file: string): TextEdit {
  const { key, value } = variable;
  const apply = (text: string | undefined, warn?: (problem: string) => void, isNewFile?: boolean): string => {
    const old = readEnv(text ?? '', key);
    if (text !== undefined && old !== undefined && !overwrite) return text;
    const result = setEnv(text, variable, file, warn);
    if (old && old !== value && !isNewFile) warn?.(`${file}: your value of ${key} is replaced.`);
    return result;
  };
  const unit: EditUnit = {
    slot: `env ${key}`,
    value,
    label: key,
    find(text) {
      const now = readEnv(text, key);
      return now === undefined ? 'gone' : now === value ? 'here' : 'other';
    },
    add: (text) => apply(text),
    remove: (text) => removeEnv(text, key),
    previous: (text) => (lacksFinalBreak(text) && readEnv(text, key) === undefined ? NO_FINAL_BREAK : undefined),
    restore(text) {
      const entry = entriesOf(text).findLast((candidate) => candidate.key === key);
      return entry && withBreakTakenBack(text, entry.end, removeEnv(text, key));
    },
    replaceWith(text, next) {
      const other = variableOfUnit.get(next);
      return other?.key === key ? setEnv(text, other, file) : next.add(removeEnv(text, key));
    },
  };
  variableOfUnit.set(unit, variable);
  return { apply, units: () => [unit] };
}

function setEnv(text: string | undefined, variable: Variable, file: string, warn?: (problem: string) => void): string {
  const { key, value } = variable;
  if (!/^[\w.-]+$/.test(key)) {
    throw new XoError('ACTION_FAILED', `${JSON.stringify(key)} can't be the name of a variable.`, {
      place: file,
      hint: 'Use only letters, digits, "_", "." and "-" in the key.',
    });
  }
  const source = text ?? '';
  const entries = entriesOf(source);
  const entry = entries.findLast((candidate) => candidate.key === key);
  if (entry?.value === value) return source;
  const wanted = entry ? entries.map((old) => (old === entry ? { key, value } : old)) : [...entries, { key, value }];
  const ending = lineEndingOf(source);
  for (const spelling of spellingsOf(variable)) {
    const written = withLineEnding(spelling, ending);
    const splice = entry ? { ...entry.written, insert: written } : newLine(source, `${key}=${written}`, ending);
    const result = applySplices(source, [splice]);
    // A quote can pair up with one on another line, so the whole file is read back.
    const found = entriesOf(result);
    const isAsWanted = (read: Entry, at: number): boolean =>
      read.key === wanted[at]?.key && read.value === wanted[at].value;
    if (found.length !== wanted.length || !found.every(isAsWanted)) continue;
    const misreaders = misreadersOf(spelling, variable).join(' and ');
    if (misreaders) {
      warn?.(
        `${file}: dotenv reads the value of ${key} back, but ${misreaders} would not. To load it there too, encode it, for example as Base64.`,
      );
    }
    return result;
  }
  throw new XoError('ACTION_FAILED', `The value of ${key} can't be written so that dotenv reads it back.`, {
    place: entry ? `${file}:${lineAt(source, entry.start)}` : file,
    hint: 'Leave one kind of quote out of the value, or encode it, for example as Base64.',
  });
}

/** Of several lines for one key, the last counts. */
export function readEnv(text: string, key: string): string | undefined {
  return entriesOf(text).findLast((entry) => entry.key === key)?.value;
}

/** Removes the line that counts, which is the one that `setEnv` writes. */
function removeEnv(text: string, key: string): string {
  const entry = entriesOf(text).findLast((candidate) => candidate.key === key);
  return entry ? applySplices(text, [lineDeletion(text, entry)]) : text;
}

function newLine(text: string, line: string, ending: string): Splice {
  const isAtLineStart = text === '' || hasLineBreak(text.slice(-1));
  return insertion(text.length, (isAtLineStart ? '' : ending) + line + ending);
}

function entriesOf(text: string): Entry[] {
  return Array.from(text.matchAll(ENTRY), (match): Entry => {
    const [whole, head = '', key = '', padded = ''] = match;
    const written = padded.trim();
    const start = match.index + head.length;
    const end = match.index + whole.length;
    // An empty value sits in front of the space that sets off a comment.
    const staysLeft = written === '' && start + padded.length < end;
    const valueStart = staysLeft ? start : start + padded.length - padded.trimStart().length;
    return {
      key,
      value: unquoted(written),
      start: match.index,
      end,
      written: { start: valueStart, end: valueStart + written.length },
    };
  });
}

function unquoted(written: string): string {
  const inner = withLineFeeds(written).replace(/^(["'`])(.*)\1$/gms, '$2');
  return written.startsWith('"') ? inner.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : inner;
}
