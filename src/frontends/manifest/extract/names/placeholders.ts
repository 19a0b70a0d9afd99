// Each spelling of the name is first replaced by a placeholder that is a valid identifier. The text can then still be
// parsed and edited, and any piece of it can be turned into a template without knowing where it came from.
import { applySplices, type Span, type Splice } from '../../../../formats/text/splices';
import { chooseSpelling } from './choose-style';
import { type Region, regionsOf, usesSnakeCase } from './regions';
import { findOccurrences, findOtherSpellings, type Spelling, spellingsOf } from './spellings';

const PLACEHOLDER = /[xX]oqz(\d+)q/g;

export function hasName(text: string): boolean {
  return text.search(PLACEHOLDER) >= 0;
}

/** The same text as a later run with another name would write it. */
export function withAnotherName(text: string): string {
  return text.replace(PLACEHOLDER, (placeholder) => placeholder.replace('qz', 'qy'));
}

export class Placeholders {
  /** Spellings that were met, and that no helper gives. */
  readonly otherSpellings = new Set<string>();
  private readonly spellings: Spelling[];
  private readonly vars: Record<string, string>;
  private readonly used = new Set<Spelling>();

  constructor(private readonly name: string) {
    ({ spellings: this.spellings, vars: this.vars } = spellingsOf(name));
  }

  /** Replaces the name in a file's text, except where it lies in one of the `kept` spans. */
  inText(text: string, file: string, kept: () => Span[] = () => []): string {
    for (const other of findOtherSpellings(text, this.name, this.spellings)) this.otherSpellings.add(other);
    return this.replace(text, file, () => regionsOf(text, file), kept);
  }

  /** Replaces the name in a path, except in its first `keptLength` characters. */
  inPath(file: string, keptLength: number, hasSnakeFolders: boolean): string {
    const regions = (): Region[] => [
      { start: 0, end: file.length, kind: hasSnakeFolders ? 'snake-path' : 'path' },
      { start: file.lastIndexOf('/') + 1, end: file.length, kind: usesSnakeCase(file) ? 'snake-path' : 'path' },
    ];
    return this.replace(file, file, regions, () => [{ start: 0, end: keptLength }]);
  }

  /** Whether `text` has the name, and only as a plural or singular of it. */
  hasOnlyOtherNumber(text: string): boolean {
    const found = findOccurrences(text, this.spellings);
    return found.length > 0 && found.every(({ spellings }) => /^(?:plural|singular)$/.test(spellings[0].variable));
  }

  isSpelling(word: string): boolean {
    return this.spellings.some(({ text, variable }) => text === word && !/^(?:plural|singular)$/.test(variable));
  }

  /** Puts the original name back. */
  restore(text: string): string {
    return text.replace(PLACEHOLDER, (whole, index) => this.spellings[Number(index)]?.text ?? whole);
  }

  /** A template that renders `text` for any name. In a path, a backslash can't escape braces. */
  toTemplate(text: string, use: 'content' | 'path' = 'content'): string {
    // A tag can't directly follow a brace or a backslash, so it gets a space that its `~` takes away again.
    const escaped =
      use === 'path'
        ? text.replace(/\{(?=\{)/g, '{ {{~!}}')
        : text.replace(/(\\?)\{\{/g, (_, backslash) => `${backslash ? '\\ {{~!}}' : ''}\\{{`);
    return escaped.replace(PLACEHOLDER, (whole, index, at: number) => {
      const spelling = this.spellings[Number(index)];
      if (!spelling) return whole;
      this.used.add(spelling);
      return /[{\\]/.test(escaped.charAt(at - 1)) ? ` {{~${spelling.call}}}` : `{{${spelling.call}}}`;
    });
  }

  /** The spellings that are in the templates made so far, and the vars that they need. */
  usage(): { spellings: Spelling[]; vars: Record<string, string> } {
    const spellings = this.spellings.filter((spelling) => this.used.has(spelling));
    const isUsed = ([name]: [string, string]): boolean => spellings.some(({ variable }) => variable === name);
    return { spellings, vars: Object.fromEntries(Object.entries(this.vars).filter(isUsed)) };
  }

  private replace(text: string, file: string, findRegions: () => Region[], findKept: () => Span[]): string {
    const occurrences = findOccurrences(text, this.spellings);
    if (occurrences.length === 0) return text;
    const [regions, kept] = [findRegions(), findKept()];
    const splices = occurrences.flatMap((occurrence): Splice[] => {
      const { start, end } = occurrence;
      const holds = (span: Span): boolean => span.start <= start && end <= span.end;
      const region = kept.some(holds) ? undefined : regions.findLast(holds);
      const spelling = region && chooseSpelling(text, occurrence, region, file);
      if (!spelling) return [];
      // JSX tells a component from an element by its first letter.
      const initial = /^\p{Lu}/u.test(spelling.text) ? 'X' : 'x';
      return [{ start, end, insert: `${initial}oqz${this.spellings.indexOf(spelling)}q` }];
    });
    return applySplices(text, splices);
  }
}
