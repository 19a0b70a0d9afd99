import { unicodeTest } from '../../base/unicode-regex';
import { asOneWord, type CommandDraft, type CommandText, wordsOf } from './values';

/** Where in an sh command a value stands. A parameter is `${a:-here}`, and a document is a here-document. */
export type Context =
  'bare' | 'single' | 'double' | 'parameter' | 'quoted-parameter' | 'arithmetic' | 'document' | 'comment';

const isPlainWord = unicodeTest(String.raw`^[\p{L}\p{N}_@%+=:,./-]+$`);

/** The draft's next value, as it must be written in `context`. */
export function quoteValue(draft: CommandDraft, context: Context): CommandText {
  const value = draft.nextValue();
  const reference = (text: string): string => `\${${draft.variableFor(text)}}`;
  const text = asOneWord(value);
  switch (context) {
    case 'bare': {
      // Quoted words can't glob. The blanks between them are left unquoted, so the shell splits there exactly where
      // it would split a variable: among arguments, but not in an assignment.
      const words = wordsOf(value);
      const script = words.map((word) => (word.isBlank ? reference(word.text) : `"${reference(word.text)}"`)).join('');
      return {
        script: script || reference(''),
        shown: words.map((word) => (word.isBlank ? ' ' : quoted(word.text))).join(''),
      };
    }
    case 'single':
      return { script: `'"${reference(text)}"'`, shown: text.replaceAll("'", "'\\''") };
    case 'double':
      return { script: reference(text), shown: text.replace(/[\\"$`]/g, '\\$&') };
    case 'parameter':
    case 'quoted-parameter':
      return { script: `"${reference(text)}"`, shown: quoted(text) };
    case 'arithmetic':
      // Arithmetic reads even a variable's content as an expression.
      if (/^-?\d+$/.test(text)) return { script: reference(text), shown: text };
      throw draft.template.error(0, 'A value inside $((…)) must be a whole number.', 'Give a number as the answer.');
    case 'document':
      return { script: reference(text), shown: text };
    case 'comment':
      return { script: '', shown: text.replaceAll('\n', ' ') };
  }
}

function quoted(word: string): string {
  return isPlainWord(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
