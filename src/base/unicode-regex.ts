// V8 takes up to a millisecond to build each class such as \p{L}, which a small run would pay a dozen times.
// Most text is ASCII, and there a short range means the same.

const NOT_ASCII = /[^\0-\x7f]/;
const IN_ASCII: Record<string, string> = {
  L: 'A-Za-z',
  Lu: 'A-Z',
  Ll: 'a-z',
  N: '0-9',
  ID_Continue: '\\w',
};

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/**
 * Returns a function that gives the regex to use on a text. Each `\p{…}` in `source` must stand inside square brackets,
 * and `flags` get `u` added.
 */
export function unicodeRegex(source: string, flags = ''): (text: string) => RegExp {
  let full: RegExp | undefined;
  let short: RegExp | undefined;
  return (text) => {
    if (isAscii(text)) {
      short ??= new RegExp(
        source.replace(/\\p\{(\w+)\}/g, (whole, name: string) => IN_ASCII[name] ?? whole),
        `${flags}u`,
      );
      return short;
    }
    full ??= new RegExp(source, `${flags}u`);
    return full;
  };
}

/** `unicodeRegex`, for a regex that is only tested. */
export function unicodeTest(source: string): (text: string) => boolean {
  const regexFor = unicodeRegex(source);
  return (text) => regexFor(text).test(text);
}
