// A placeholder takes the place of an answer that is not known: a secret, which no record holds, or any answer in
// a preview. It has only small letters, so that it can still be recognised after a case helper.
export const PLACEHOLDER = /xosecret(?:[a-p]{2})+z/gi;

export function placeholderFor(name: string): string {
  const letters = Array.from(
    Buffer.from(name).toString('hex'),
    (digit) => 'abcdefghijklmnop'[Number.parseInt(digit, 16)],
  );
  return `xosecret${letters.join('')}z`;
}

/** The names of the prompts whose placeholders are in `text`. */
export function placeholdersIn(text: string): string[] {
  return (text.match(PLACEHOLDER) ?? []).map(nameOf);
}

/** For messages: each placeholder becomes the name of its prompt. */
export function withPlaceholdersNamed(text: string): string {
  return text.replace(PLACEHOLDER, (placeholder) => `<${nameOf(placeholder)}>`);
}

function nameOf(placeholder: string): string {
  const letters = placeholder.slice('xosecret'.length, -1).toLowerCase();
  const digits = Array.from(letters, (letter) => (letter.charCodeAt(0) - 97).toString(16));
  return Buffer.from(digits.join(''), 'hex').toString();
}
