// `card` is camelCase, kebab-case and snake_case at once. Its surroundings decide what `price tag` becomes there.
import { type Region, usesSnakeCase } from './regions';
import type { Occurrence, Spelling, Style } from './spellings';

interface Place {
  word: string;
  /** The rest of the line on each side. */
  before: string;
  after: string;
  region: Region['kind'];
  /** The region's text on each side, within the line. */
  insideBefore: string;
  insideAfter: string;
  /** The line up to where the region starts, with the opening quote of a string. */
  lead: string;
  file: string;
}

const REACH = 200;
const HTML_NAMES = new Set(
  `a address area article aside audio body button canvas caption checkbox circle code data details dialog div email embed
  field figure file filter footer form grid group head header hidden image img input label legend line link list main map
  mark menu meta meter nav number object option output password path pattern picture progress radio range reset script
  search section select slider slot source span status style submit summary switch tab table template text textarea time
  title tooltip track video alert banner date`.split(/\s+/),
);
const HTML_ATTRIBUTES =
  /^(?:action|alt|class|content|form|height|href|id|key|label|list|method|name|placeholder|rel|role|src|style|target|title|type|width)$/;
const KEYWORDS =
  /^(?:async|await|break|case|catch|class|const|default|delete|enum|export|function|import|interface|new|return|static|switch|throw)$/;
const SHELL_FILE = /\.(?:ba|z)?sh$/;
const PLATFORM_NAMES = /^(?:(?:HTML|SVG)\w+Element|\w+HTMLAttributes)$/;

/** The spelling that fits, or undefined where the word belongs to the language, as `button` does in `<button>`. */
export function chooseSpelling(
  text: string,
  { start, end, spellings }: Occurrence,
  region: Region,
  file: string,
): Spelling | undefined {
  const before = /.*$/.exec(text.slice(Math.max(0, start - REACH), start))?.[0] ?? '';
  const after = /^.*/.exec(text.slice(end, end + REACH))?.[0] ?? '';
  const cut = Math.max(0, before.length - (start - region.start));
  const place: Place = {
    word: text.slice(start, end),
    before,
    after,
    region: region.kind,
    insideBefore: before.slice(cut),
    insideAfter: after.slice(0, Math.max(0, region.end - end)),
    lead: before.slice(0, cut),
    file,
  };
  if (belongsToLanguage(place)) return undefined;
  const style = styleAt(place);
  return spellings.find((spelling) => spelling.style === style) ?? spellings[0];
}

function belongsToLanguage({ word, before, after, region, insideBefore, insideAfter, lead, file }: Place): boolean {
  const isAlone = !/[\w$-]$/.test(before) && !/^[\w$-]/.test(after);
  switch (region) {
    case 'code':
    case 'snake-code':
      // `user.card` reads a property, and is not the name UserCard.
      if (/[./ ]/.test(word)) return true;
      if (isAlone && KEYWORDS.test(word) && !before.endsWith('.')) return true;
      if (region === 'snake-code') return /^order$|^group$/i.test(word) && /^ by\b/i.test(after);
      return PLATFORM_NAMES.test(`${/\w*$/.exec(before)?.[0]}${word}${/^\w*/.exec(after)?.[0]}`);
    case 'tag':
      if (before.endsWith('aria-')) return true;
      if (/<\/?$/.test(before)) return isAlone && HTML_NAMES.has(word);
      return isAlone && HTML_ATTRIBUTES.test(word) && /<[a-z]\w*\s[^<>]*$/.test(before);
    case 'string':
      return (
        insideBefore + insideAfter === '' &&
        HTML_NAMES.has(word) &&
        /(?:\b(?:type|role|as)=\{?|(?:Role|createElement|styled)\(|(?:Props\w*|ElementRef)<|IntrinsicElements\[)["']$/.test(
          lead,
        )
      );
    case 'css':
      return isCssWord(word, before, after);
    default:
      return region === 'plain' && /(?:^|\/)Dockerfile$/.test(file) && before === '' && /^[A-Z]+$/.test(word);
  }
}

/** A property, a keyword or an element's selector, as opposed to a class, a variable or an animation. */
function isCssWord(word: string, before: string, after: string): boolean {
  const head = /[\w-]*$/.exec(before)?.[0] ?? '';
  const rest = before.slice(0, before.length - head.length);
  if (head.startsWith('--') || /[.#$@%&/]$/.test(rest) || !/^[a-z]+$/.test(word)) return false;
  const isProperty = /(?:^|[{;(])\s*$/.test(rest) && /^[\w-]*\s*:(?:\s|[^{]*[;}])/.test(after);
  if (isProperty || /\b(?:display|position|cursor|appearance)\s*:[^;{}]*$/.test(rest)) return true;
  return head === '' && HTML_NAMES.has(word) && !/^[\w-]/.test(after) && !/@\w+\s+$|:\s+$/.test(rest);
}

function styleAt(place: Place): Style {
  const { word } = place;
  if (word === word.toLowerCase()) return lowerStyleAt(place);
  return word === word.toUpperCase() ? 'constant' : capitalStyleAt(place);
}

function lowerStyleAt(place: Place): Style {
  const { before, after, region, file } = place;
  if (/^\p{Lu}/u.test(after)) return 'camel';
  // Two underscores are the separator of a BEM class.
  if (/[a-z\d]_$/i.test(before) || /^_[a-z\d]/i.test(after)) return 'snake';
  if (region === 'code') return 'camel';
  if (region === 'snake-code') return 'snake';
  if (before.endsWith('-') || after.startsWith('-')) return 'kebab';
  // The parameter of a route is read as a property.
  if (/\/(?::|\$|\[(?:\.\.\.)?)$/.test(`/${place.insideBefore}`) && region !== 'css' && region !== 'prose')
    return 'camel';
  switch (region) {
    case 'tag':
      return /<\/?$/.test(before) && !isJsx(file) ? 'kebab' : 'camel';
    case 'css':
      // Code reads the classes of a CSS module as `styles.card`.
      return /\.module\.\w+$/.test(file) && before.endsWith('.') ? 'camel' : 'kebab';
    case 'path':
      return 'kebab';
    case 'snake-path':
      return 'snake';
    case 'string':
      return lowerStyleInString(place);
    case 'prose':
      if (/@param\s+(?:\{.*\}\s+)?$|`$/.test(before)) return 'camel';
      return touchesPath(place) ? pathStyleAt(place) : 'words';
    default:
      if (/\$\{?$/.test(before) || (after.startsWith('=') && SHELL_FILE.test(file))) return 'snake';
      return touchesPath(place) ? pathStyleAt(place) : isLabel(before) ? 'words' : 'kebab';
  }
}

function lowerStyleInString(place: Place): Style {
  const { after, insideBefore, insideAfter, lead, file } = place;
  const isWhole = insideBefore + insideAfter === '';
  // A variable that a string takes in is spelled as it is in the code.
  if (/\.(?:pyi?|rb|rs|exs?|tf)$/.test(file) && /\{[\w.@]*$/.test(insideBefore)) return 'snake';
  if (SHELL_FILE.test(file) && /\$\{?$/.test(insideBefore)) return 'snake';
  if (/\.json[c5]?$/.test(file)) {
    if (/(?:^|\/)package\.json$/.test(file) && !isLabel(lead)) return 'kebab';
    if (isWhole && /^["']\s*:/.test(after)) return 'camel';
  }
  if (/(?:\bt|\$t)\(["'`]$/.test(lead) && !/\s/.test(insideBefore + insideAfter)) return 'camel';
  if (isWhole && /(?:[\w\])]\[|\b(?:Pick|Omit)<.*|@(?:Param|Query|Body|Args)\()["']$/.test(lead)) return 'camel';
  if (isWhole && /^["'] in /.test(after)) return 'camel';
  if (/\{\{?\s*$/.test(insideBefore)) return 'camel';
  if (isWhole && /Table\(["']$/.test(lead)) return 'snake';
  if (touchesPath(place)) return pathStyleAt(place);
  if (/(?:class(?:Name)?=\{?|\b(?:cn|cx|clsx|classNames|cva)\(.*)["'`]$/.test(lead)) return 'kebab';
  return /\s/.test(insideBefore + insideAfter) || isLabel(lead) || /^\s*>|<\/$/.test(after) ? 'words' : 'kebab';
}

function capitalStyleAt(place: Place): Style {
  const { before, after, region, insideBefore, insideAfter, lead } = place;
  const isJoined = /(?<!\\)[\p{L}\d_]$|[<`]$/u.test(before) || /^[\p{L}\d_(`]/u.test(after);
  if (isJoined || touchesPath(place)) return 'pascal';
  // In a file of translations, `"cards": "Cards"` is what a person reads.
  const isTranslation =
    /\.json$/.test(place.file) && lead.toLowerCase().replace(/\s/g, '').endsWith(`"${place.word.toLowerCase()}":"`);
  if (isTranslation) return 'title';
  const isText = region === 'string' ? /\s/.test(insideBefore + insideAfter) || isLabel(lead) : region === 'prose';
  if (!isText && !(region === 'plain' && isLabel(before))) return 'pascal';
  if (/\{@link\s+$|@\w+\s+\{[^}]*$/.test(before)) return 'pascal';
  const startsSentence = !/\p{L}[\s,]*$/u.test(insideBefore.replace(/^.*[>:]/, ''));
  return startsSentence && /^ \p{Ll}/u.test(insideAfter) ? 'sentence' : 'title';
}

function touchesPath({ insideBefore, insideAfter }: Place): boolean {
  return /(?:(?<![/*])\/|[.#@=]|\w:)$/.test(insideBefore) || /^(?:\/|[.:]\w|__)/.test(insideAfter);
}

/** The same as for the name of the file that the path leads to. */
function pathStyleAt({ insideAfter }: Place): Style {
  return usesSnakeCase(/^[\w.-]*\w/.exec(insideAfter)?.[0] ?? '') ? 'snake' : 'kebab';
}

/** Whether the value that follows is meant to be read by a person. */
function isLabel(lead: string): boolean {
  return /(?:title|label|placeholder|\balt|description|summary|heading|text|message)["']?\s*(?::[^:"']*|[=(]\s*\{?)["'`/]?$/i.test(
    lead,
  );
}

function isJsx(file: string): boolean {
  return /\.[jt]sx?$/i.test(file);
}
