// Some words hold the name but belong to code that the generator does not write, so they must stay as they are.
import path from 'node:path';
import { hunksBetween } from '../../../../formats/diff/hunks';
import { roughTokens } from '../../../../formats/js/lexer';
import { bindingsOf, parseLeniently } from '../../../../formats/js/parse';
import { scriptBlocksOf } from '../../../../formats/js/script-blocks';
import { linesOf, type Span } from '../../../../formats/text/splices';

/** What the project has apart from the extracted work. */
export interface Surroundings {
  packages: Set<string>;
  /** The names of folders that are the same for every name. */
  folders: Set<string>;
  /** Whether a module, given by its path without an extension, is older than the work, and if the work edited it. */
  olderModule(file: string): 'edited' | 'untouched' | undefined;
}

const WORD = /[\p{L}\p{N}_$]+/gu;

/** The imports of packages and older modules, with each use of what they give, and paths through fixed folders. */
export function spansOfOtherCode(text: string, file: string, around: Surroundings): Span[] {
  const originOf = (from: string): ReturnType<Surroundings['olderModule']> => {
    if (from.startsWith('.')) return around.olderModule(path.posix.join(path.posix.dirname(file), from));
    const isPackage = from.startsWith('node:') || around.packages.has(/^(?:@[^/]+\/)?[^/]*/.exec(from)?.[0] ?? '');
    return isPackage ? 'untouched' : undefined;
  };
  const imported = (scriptBlocksOf(text, file) ?? []).flatMap((block) => {
    const { module } = parseLeniently(text, file, block);
    return module ? bindingsOf(module).filter(({ from }) => originOf(from) === 'untouched') : [];
  });
  // In `import { Card as BaseCard }`, the file may have a Card of its own.
  const locals = new Set(imported.filter((one) => one.imported === one.local).map(({ local }) => local));
  const aliased = imported.flatMap(({ specifier, imported: name, local }): Span[] =>
    specifier.type === 'ImportSpecifier' && name !== local
      ? [{ start: specifier.imported.start ?? 0, end: specifier.imported.end ?? 0 }]
      : [],
  );
  const namespaces = new Set(imported.filter((one) => /^(?:\*|default)$/.test(one.imported)).map(({ local }) => local));
  return [
    ...aliased,
    ...spansOf(text, WORD, (word) => locals.has(word)),
    ...spansOf(text, /(?<=(?<![\w$.])([\w$]+)\.)[\w$]+/g, (_, owner) => namespaces.has(owner) && /^[A-Z]/.test(owner)),
    ...spansOf(text, /(?<=\b(?:from|import|require)[ (]{0,2}["'])[^"'\n]+/g, (from) => originOf(from) !== undefined),
    ...spansOf(text, /(?<=\/)[^\s/"'`]+(?=\/)/g, (folder) => around.folders.has(folder)),
  ];
}

/** What an edited file had before the work, and new uses of the identifiers in it, unless `isName` claims them. */
export function spansOfOldText(before: string, after: string, isName: (word: string) => boolean): Span[] {
  const identifiers = new Set(roughTokens(before).map(({ key }) => key));
  const spans = spansOf(after, WORD, (word) => identifiers.has(word) && !isName(word));
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  let unchangedFrom = 0;
  for (const hunk of hunksBetween(
    ...([oldLines, newLines].map((all) => all.map(({ text }) => text)) as [string[], string[]]),
  )) {
    const start = newLines[hunk.newStart]?.start ?? after.length;
    spans.push({ start: unchangedFrom, end: start });
    unchangedFrom = newLines[hunk.newEnd]?.start ?? after.length;
    // In a line that was changed, each old word accounts for one new one.
    const oldWords = oldLines
      .slice(hunk.oldStart, hunk.oldEnd)
      .flatMap(({ text }) => text.match(/[\p{L}\p{N}_$-]+/gu) ?? []);
    for (const { 0: word, index } of after.slice(start, unchangedFrom).matchAll(/[\p{L}\p{N}_$-]+/gu)) {
      const at = oldWords.indexOf(word);
      if (at >= 0 && oldWords.splice(at, 1)) spans.push({ start: start + index, end: start + index + word.length });
    }
  }
  return [...spans, { start: unchangedFrom, end: after.length }];
}

function spansOf(text: string, pattern: RegExp, isWanted: (match: string, group: string) => boolean): Span[] {
  return [...text.matchAll(pattern)]
    .filter(([match, group = '']) => isWanted(match, group))
    .map(({ 0: match, index }) => ({ start: index, end: index + match.length }));
}
