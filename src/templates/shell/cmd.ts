import { unicodeTest } from '../../base/unicode-regex';
import { joinLines } from './cmd-lines';
import { asOneWord, type CommandDraft, type CommandText, SLOT, type Value, wordsOf } from './values';

const isPlainWord = unicodeTest(String.raw`^[\p{L}\p{N}_@+:./\\-]+$`);

/**
 * cmd.exe expands `%NAME%` once and then parses the result, so each variable holds its value already quoted.
 * A quote in a value is doubled: programs read that as one quote, and cmd.exe never sees the quotes end.
 */
export function forCmd(draft: CommandDraft): CommandText {
  const pieces = draft.syntax.split(SLOT);
  let [script, shown, isQuoted] = ['', '', false];
  pieces.forEach((piece, index) => {
    let isEscaping = false;
    for (const character of piece) {
      if (character === '"' && !isEscaping) isQuoted = !isQuoted;
      if (character === '\n') isQuoted = false;
      isEscaping = character === '^' && !isQuoted && !isEscaping;
    }
    const after = pieces[index + 1];
    const value = after === undefined ? '' : draft.nextValue();
    if (after !== undefined) rejectUnsafe(value, draft);
    const text = isQuoted ? insideQuotes(asOneWord(value), after?.startsWith('"') ?? false) : asWords(value);
    // A caret would take the meaning from the value's opening quote. An empty variable would not be expanded.
    const lead = text !== '' && isEscaping ? `${piece}^` : piece;
    script += text === '' ? lead : `${lead}%${draft.variableFor(text)}%`;
    shown += lead + text;
  });
  return { script: joinLines(script, draft.template), shown };
}

function asWords(value: Value): string {
  return wordsOf(value)
    .map(({ text, isBlank }) => {
      if (isBlank) return ' ';
      return isPlainWord(text) ? text : `"${insideQuotes(text, true)}"`;
    })
    .join('');
}

/** Programs halve the backslashes in front of a quote. */
function insideQuotes(text: string, isBeforeQuote: boolean): string {
  return text.replace(/\\+|"/g, (found: string, at: number) => {
    const next = text[at + found.length];
    return found === '"' || next === '"' || (next === undefined && isBeforeQuote) ? found + found : found;
  });
}

function rejectUnsafe(value: Value, { template, syntax }: CommandDraft): void {
  const text = asOneWord(value);
  const hint = 'Change the answer, or use a script action, which gets every answer in XO_CONTEXT.';
  if (/[\r\n]/.test(text)) throw template.error(0, "cmd.exe can't pass a line break in a value to a command.", hint);
  // Each side of a pipe runs in a second cmd.exe, which would expand the value's own %NAME%.
  if (/%.*%/.test(text) && /(?<!\|)\|(?!\|)/.test(syntax)) {
    throw template.error(0, "cmd.exe can't pass a value with two % signs through a pipe as text.", hint);
  }
}
