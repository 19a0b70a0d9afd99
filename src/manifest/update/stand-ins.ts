// Records hold no secrets. Both versions are rendered with the same stand-in for each, and the secret itself is
// asked for only if a stand-in would reach the project. Small letters alone get through any case helper.

export function standInFor(name: string): string {
  const letters = Array.from(
    Buffer.from(name).toString('hex'),
    (digit) => 'abcdefghijklmnop'[Number.parseInt(digit, 16)],
  );
  return `xosecret${letters.join('')}z`;
}

/** The names of the secrets whose stand-ins are in `text`. */
export function standInsIn(text: string): string[] {
  return Array.from(text.matchAll(/xosecret([a-p]+)z/gi), ([, letters = '']) => {
    const digits = Array.from(letters.toLowerCase(), (letter) => (letter.charCodeAt(0) - 97).toString(16));
    return Buffer.from(digits.join(''), 'hex').toString();
  });
}
