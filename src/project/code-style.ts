// How a project's code is written, judged from a sample of its files. The patterns are rough on purpose: loading a
// parser would cost more than the whole run, and each file has only one vote.
import type { Tree } from '../tree/tree';
import { COMMENT_OR_STRING, sourceFiles } from './source-files';
import { foldersUpToWorkspace } from './workspaces';

/** Each is undefined if the code does not show it. */
export interface CodeStyle {
  quotes: string | undefined;
  semicolons: string | undefined;
  indentation: string | undefined;
  lineEnding: string | undefined;
  importExtension: string | undefined;
}

const MOST_FILES = 40;
const MOST_FOLDERS = 100;
const STATEMENT_START = /^\s*(import|export|const|let|var|return|throw|await|module\.exports)\b/;
const RELATIVE_IMPORT = /\b(?:from|import)\s*['"]\.\.?\/[^'"\n]*?(\.\w+)?['"]/g;

export function readCodeStyle(tree: Tree): CodeStyle {
  let styles: CodeStyle[] = [];
  // A new package of a workspace has no code of its own yet.
  for (const folder of foldersUpToWorkspace(tree)) if (styles.length === 0) styles = sample(tree, folder).map(styleOf);
  const vote = (key: keyof CodeStyle): string | undefined => mostCommon(styles.map((style) => style[key]));
  return {
    quotes: vote('quotes'),
    semicolons: vote('semicolons'),
    indentation: vote('indentation'),
    lineEnding: vote('lineEnding'),
    importExtension: vote('importExtension'),
  };
}

function sample(tree: Tree, top: string): string[] {
  const texts: string[] = [];
  for (const { code } of sourceFiles(tree, top, MOST_FOLDERS)) if (texts.push(code) === MOST_FILES) break;
  return texts;
}

function styleOf(text: string): CodeStyle {
  const quotes: string[] = [];
  const code = text.replace(COMMENT_OR_STRING, (token: string, offset: number) => {
    if (token.startsWith('/')) return '';
    // A JSX attribute, an apostrophe in JSX text and a string that holds a quote say nothing about the style.
    const isChoice = !/[=\w]/.test(text[offset - 1] ?? '') && !/['"]/.test(token.slice(1, -1));
    if (isChoice && !token.startsWith('`')) quotes.push(token.startsWith("'") ? 'single' : 'double');
    return '""';
  });
  const lines = code.split(/\r?\n/).filter((line) => line.trim());
  const extensions = Array.from(text.matchAll(RELATIVE_IMPORT), ([, extension = '']) => extension);
  return {
    quotes: mostCommon(quotes),
    semicolons: mostCommon(lines.map((line, index) => semicolonOn(line, lines[index + 1] ?? ''))),
    indentation: mostCommon(lines.map((line, index) => indentStep(lines[index - 1] ?? '', line))),
    lineEnding: text.includes('\r\n') ? 'crlf' : text.includes('\n') ? 'lf' : undefined,
    importExtension: mostCommon(extensions.filter((extension) => ['', '.js', '.ts'].includes(extension))),
  };
}

function semicolonOn(line: string, next: string): string | undefined {
  if (/;\s*$/.test(line)) return 'always';
  const isWholeStatement = STATEMENT_START.test(line) && /[\w")\]]\s*$/.test(line) && !/^\s*[-.?:+*|&{=]/.test(next);
  return isWholeStatement ? 'never' : undefined;
}

function indentStep(previous: string, line: string): string | undefined {
  const step = line.search(/\S/) - Math.max(0, previous.search(/\S/));
  if (step <= 0) return undefined;
  return line.startsWith('\t') ? 'tab' : step > 1 && step <= 8 ? String(step) : undefined;
}

/** In a tie, the one that came first. */
function mostCommon(values: (string | undefined)[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values) if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
