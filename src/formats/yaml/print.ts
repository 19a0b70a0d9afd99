import { load } from '../../base/libraries';
import { ExactNumber, type ExactValue } from '../json/exact';
import { type Collection, isList, isMap, isScalar, type YamlDocument } from './document';

export interface YamlStyle {
  /** How far a nested mapping is indented. */
  step: number;
  /** How far a list's dashes are indented from its key, which may be not at all. */
  listStep: number;
  quote: string;
  /** Whether strings that need no quotes get them too. */
  quotesValues: boolean;
  quotesKeys: boolean;
  /** Inside the braces of a flow mapping. */
  padding: string;
  /** Whether text of several lines may be written as a `|` block. */
  allowsBlocks: boolean;
}

/** A value after a key: the rest of the key's line, and the lines below it. */
interface Printed {
  head: string;
  lines: string[];
}

export const DEFAULT_STYLE: YamlStyle = {
  step: 2,
  listStep: 2,
  quote: '"',
  quotesValues: false,
  quotesKeys: false,
  padding: ' ',
  allowsBlocks: true,
};

// Many programs still read YAML 1.1, where `no`, `12:30` and `2024-01-01` are not text either.
const NOT_TEXT =
  /^(?:~|null|true|false|yes|no|on|off|y|n|=|<<|[-+]?\.(?:inf|nan)|[-+]?(?:0[box][\da-f_]+|[\d_]*\.?[\d_]*(?:e[-+]?\d+)?|\d[\d_]*(?::\d+)+(?:\.[\d_]*)?)|\d{4}-\d\d?-\d\d?(?:[t ].*)?)$/i;
const HAS_SYNTAX = /^[\s,[\]{}#&*!|>'"%@`?:]|^-(?:\s|$)|^(?:---|\.\.\.)|:(?:\s|$)|\s#|\s$|\t/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that YAML must escape
const NEEDS_ESCAPE = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]|\p{Cs}/gu;

/** The habits of a file. The first mapping and the first list that are nested show its indentation. */
export function styleOf(document: YamlDocument): YamlStyle {
  let step: number | undefined;
  let listStep: number | undefined;
  let padding: string | undefined;
  let singleQuoteLead = 0;
  load.yaml().visit(document.root ?? null, {
    Scalar(_, { type, source = '' }) {
      if (type === 'QUOTE_SINGLE' && !source.includes('"')) singleQuoteLead++;
      if (type === 'QUOTE_DOUBLE' && !source.includes("'")) singleQuoteLead--;
    },
    Pair(_, { key, value }) {
      if (!isScalar(key) || !(isMap(value) || isList(value)) || value.items.length === 0) return;
      const depth = (): number => document.columnOf(value) - document.columnAt(key.range[0]);
      if (value.flow && isMap(value)) padding ??= /\s/.test(document.text.charAt(value.range[0] + 1)) ? ' ' : '';
      else if (!value.flow && isMap(value)) step ??= depth();
      else if (!value.flow) listStep ??= depth();
    },
  });
  const indent = Math.max(step ?? (listStep || 2), 1);
  return {
    ...DEFAULT_STYLE,
    step: indent,
    listStep: Math.max(listStep ?? indent, 0),
    quote: singleQuoteLead > 0 ? "'" : '"',
    padding: padding ?? ' ',
  };
}

/** The style for new items of a collection, which are quoted if all of their neighbours are. */
export function styleIn(collection: Collection, style: YamlStyle): YamlStyle {
  const stringsIn = (nodes: unknown[]): { isQuoted: boolean; isByChoice: boolean; quote: string }[] =>
    nodes.filter(isScalar).flatMap(({ type, value }) => {
      if (typeof value !== 'string' || type?.startsWith('BLOCK')) return [];
      const isByChoice = canBePlain(value, collection.flow ?? false);
      return { isQuoted: type !== 'PLAIN', isByChoice, quote: type === 'QUOTE_SINGLE' ? "'" : '"' };
    });
  const keys = stringsIn(isMap(collection) ? collection.items.map(({ key }) => key) : []);
  const values = stringsIn(isMap(collection) ? collection.items.map(({ value }) => value) : collection.items);
  const areQuoted = (strings: typeof keys): boolean =>
    strings.every(({ isQuoted }) => isQuoted) && strings.some(({ isByChoice }) => isByChoice || isList(collection));
  const quote = [...keys, ...values].findLast(({ isQuoted }) => isQuoted)?.quote ?? style.quote;
  const quotesKeys = areQuoted(keys);
  return { ...style, quote, quotesKeys, quotesValues: areQuoted(values) || (quotesKeys && values.length === 0) };
}

/** The lines of a mapping's pairs or a list's items, starting at `column`. */
export function printBlock(value: Map<string, ExactValue> | ExactValue[], column: number, style: YamlStyle): string[] {
  const indent = ' '.repeat(column);
  if (value instanceof Map) {
    return [...value].flatMap(([key, member]) => {
      const { head, lines } = printAfterKey(member, column, style);
      return [`${indent}${printKey(key, false, style)}:${head}`, ...lines];
    });
  }
  return value.flatMap((item) => {
    if (isFilled(item)) {
      const [first = '', ...rest] = printBlock(item, column + 2, style);
      return [`${indent}- ${first.slice(column + 2)}`, ...rest];
    }
    const { head, lines } = printAfterKey(item, column, { ...style, step: Math.max(style.step, 2) });
    return [`${indent}-${head || ' null'}`, ...lines];
  });
}

export function printAfterKey(value: ExactValue, column: number, style: YamlStyle): Printed {
  if (value === null) return { head: '', lines: [] };
  if (isFilled(value)) {
    return { head: '', lines: printBlock(value, column + (Array.isArray(value) ? style.listStep : style.step), style) };
  }
  if (typeof value !== 'string' || !style.allowsBlocks || !fitsBlock(value)) {
    return { head: ` ${printInline(value, false, style)}`, lines: [] };
  }
  const indent = ' '.repeat(column + style.step);
  const lines = value.replace(/\n$/, '').split('\n');
  return { head: value.endsWith('\n') ? ' |' : ' |-', lines: lines.map((line) => line && indent + line) };
}

/** A value on one line. `inFlow` says that it will stand inside brackets or braces. */
export function printInline(value: ExactValue, inFlow: boolean, style: YamlStyle): string {
  if (value instanceof ExactNumber) return value.source;
  if (Array.isArray(value)) return `[${printFlowItems(value, style).join(', ')}]`;
  if (value instanceof Map) {
    return value.size === 0 ? '{}' : `{${style.padding}${printFlowItems(value, style).join(', ')}${style.padding}}`;
  }
  if (typeof value !== 'string') return String(value);
  return !style.quotesValues && canBePlain(value, inFlow) ? value : quoted(value, style.quote);
}

export function printFlowItems(value: Map<string, ExactValue> | ExactValue[], style: YamlStyle): string[] {
  if (Array.isArray(value)) return value.map((item) => printInline(item, true, style));
  return Array.from(value, ([key, member]) => `${printKey(key, true, style)}: ${printInline(member, true, style)}`);
}

export function isFilled(value: ExactValue): value is Map<string, ExactValue> | ExactValue[] {
  return value instanceof Map ? value.size > 0 : Array.isArray(value) && value.length > 0;
}

function printKey(key: string, inFlow: boolean, style: YamlStyle): string {
  // Every GitHub workflow has the key `on`, and none quotes it.
  return !style.quotesKeys && (key === 'on' || canBePlain(key, inFlow)) ? key : quoted(key, style.quote);
}

function canBePlain(text: string, inFlow: boolean): boolean {
  if (text === '.') return true;
  if (NOT_TEXT.test(text) || HAS_SYNTAX.test(text) || text.search(NEEDS_ESCAPE) >= 0) return false;
  return !inFlow || !/[,[\]{}:?]/.test(text);
}

function quoted(text: string, quote: string): string {
  if (quote === "'" && text.search(NEEDS_ESCAPE) < 0) return `'${text.replaceAll("'", "''")}'`;
  return JSON.stringify(text).replace(NEEDS_ESCAPE, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function fitsBlock(text: string): boolean {
  const hasOddSpace = /^\s|[ \t](?:\n|$)|\n\n$/.test(text);
  return text.includes('\n') && !hasOddSpace && text.replaceAll('\n', '').search(NEEDS_ESCAPE) < 0;
}
