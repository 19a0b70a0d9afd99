import { unicodeRegex } from '../../base/unicode-regex';
import { isBlank, lineStartAt, matchAt, type Span } from './splices';

const STRING = String.raw`"(?:[^"\\\r\n]|\\.)*"|(?<!\w)'(?:[^'\\\r\n]|\\.)*'`;
const BLOCK = String.raw`(?<![\\\w*])/\*[\s\S]*?\*/`;
const SLASHES = String.raw`(?<![:\\(])//.*`;
const MARKUP = String.raw`<!--[\s\S]*?-->`;

/** For each family of languages, what to step over, and then its comments as the first group. */
const COMMENTS: [files: RegExp, pattern: string][] = [
  [
    /\.(?:[cm]?[jt]sx?|json[c5]?|scss|less|go|rs|java|kts?|swift|cs|[ch](?:pp)?|dart|php|scala|gradle|proto|prisma)$/i,
    `${STRING}|\`(?:[^\`\\\\]|\\\\[\\s\\S])*\`|(${BLOCK}|${SLASHES})`,
  ],
  [/\.(?:vue|svelte|astro)$/i, `${STRING}|(${MARKUP}|${BLOCK}|${SLASHES})`],
  [/\.p?css$/i, `${STRING}|(${BLOCK})`],
  [/\.(?:html?|xml|svg|mdx?)$/i, `(${MARKUP})`],
  [
    /\.(?:ya?ml|py|rb|exs?|(?:ba|z)?sh|toml|tf|graphql|conf|env(?:\.\w+)?|\w+ignore)$|(?:Docker|Make|Gem)file$/i,
    `${STRING}|((?<!\\S)#.*)`,
  ],
];

// Scripts that put no spaces between words have no letter case either.
const LETTER = String.raw`[\p{Lu}\p{Ll}\p{N}_$]`;
const insideWord = unicodeRegex(`(?<=${LETTER})-?${LETTER}|(?<=${LETTER}-)${LETTER}`, 'y');

/** Whether a line break at `offset` would split a word, such as `routes` or `routes-admin`. */
export function splitsWord(text: string, offset: number): boolean {
  const around = text.slice(Math.max(0, offset - 2), offset + 2);
  return matchAt(insideWord(around), text, offset) !== '';
}

export function commentsOf(text: string, file: string): Span[] {
  const pattern = COMMENTS.find(([files]) => files.test(file))?.[1];
  return Array.from(pattern ? text.matchAll(new RegExp(pattern, 'g')) : [])
    .filter((match) => match[1] !== undefined)
    .map(({ 0: comment, index }) => ({ start: index, end: index + comment.trimEnd().length }));
}

export function startsLine(text: string, offset: number): boolean {
  return isBlank(text.slice(lineStartAt(text, offset), offset));
}

export function endsLine(text: string, offset: number): boolean {
  return isBlank(matchAt(/[^\r\n]*/y, text, offset));
}
