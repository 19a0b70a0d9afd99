import { lineEndingOf } from '../../base/lines';
import type { ExactObject, ExactValue } from '../json/exact';
import { addItems, type CommaList, removeItem } from '../text/comma-list';
import {
  applySplices,
  deletion,
  hasLineBreak,
  insertion,
  isBlank,
  lineDeletion,
  lineStartAt,
  matchAt,
  type Splice,
} from '../text/splices';
import { type Collection, isList, isMap, isScalar, type YamlDocument, type YamlNode, type YamlPair } from './document';
import { printAfterKey, printBlock, printFlowItems, printInline, styleIn, styleOf, type YamlStyle } from './print';

/** Collects changes to one YAML text, and writes new values the way that the text writes its own. */
export class YamlWriter {
  private readonly text: string;
  private readonly splices: Splice[] = [];
  private readonly ending: string;
  private readonly style: YamlStyle;

  constructor(
    private readonly document: YamlDocument,
    allowsBlocks: boolean,
  ) {
    this.text = document.text;
    this.ending = lineEndingOf(this.text);
    // Parsers disagree about a block that ends a file with no final line break.
    this.style = { ...styleOf(document), allowsBlocks: allowsBlocks && this.endsWithBreak() };
  }

  result(): string {
    return applySplices(this.text, this.splices);
  }

  /** Writes the first keys of a file that has only comments, or nothing. */
  start(value: ExactObject): void {
    const lines = printBlock(value, 0, this.style).join(this.ending);
    this.splices.push(insertion(this.text.length, this.endsWithBreak() ? lines + this.ending : this.ending + lines));
  }

  add(collection: Collection, items: ExactObject | ExactValue[]): void {
    const style = styleIn(collection, this.style);
    if (!collection.flow) {
      const column = this.document.columnOf(collection);
      this.addLines(this.pastInnerComments(this.document.endOf(collection), column), printBlock(items, column, style));
      return;
    }
    const list = this.flowList(collection);
    const printed = printFlowItems(items, style);
    if (list.items.length > 0) {
      this.splices.push(...addItems(this.withSlashComments(list), list, printed, this.ending, ' '));
      return;
    }
    const isTight = list.end - list.start === 2;
    const padding =
      isTight && isList(collection) ? '' : isTight ? style.padding : matchAt(/ ?/y, this.text, list.start + 1);
    this.splices.push(insertion(list.start + 1, padding + printed.join(', ') + (isTight ? padding : '')));
  }

  /** Gives a key of `map` another value. */
  setValue(map: Collection, pair: YamlPair, value: ExactValue): void {
    const { document } = this;
    const old = pair.value;
    const end = document.endOf(pair);
    const hasText = old !== null && old.range[1] > old.range[0];
    const style = this.styleInPlaceOf(old, map);
    const column = document.columnAt(pair.key.range[0]);
    const { head, lines } = map.flow
      ? { head: ` ${printInline(value, true, style)}`, lines: [] }
      : printAfterKey(value, column, style);
    const isBlock = (isMap(old) || isList(old)) && !old.flow;
    if (!hasText) this.splices.push(insertion(end, head));
    else if (head && !isBlock) this.splices.push({ start: old.range[0], end, insert: head.slice(1) });
    else {
      // A comment on the key's own line stays.
      const start = document.endOfKey(pair);
      const comment = matchAt(/[ \t]+#[^\r\n]*/y, this.text, start);
      this.splices.push({ start, end, insert: head + (isBlock ? comment : '') });
    }
    this.addLines(head ? document.lineEndAt(end) : this.pastInnerComments(end, column), lines);
  }

  setItem(list: Collection, index: number, value: ExactValue): void {
    const span = this.document.itemSpans(list)[index];
    if (!span) return;
    const style = this.styleInPlaceOf(list.items[index] as YamlNode, list);
    const [first = '', ...rest] = list.flow
      ? [printInline(value, true, style)]
      : printBlock([value], this.document.columnOf(list), style);
    this.splices.push({ ...span, insert: first.trimStart() });
    this.addLines(this.document.lineEndAt(span.end), rest);
  }

  /** Takes out a pair or a list item. Its comments stay. */
  remove(collection: Collection, index: number): void {
    const { document, text } = this;
    if (collection.flow) {
      const list = this.flowList(collection);
      this.splices.push(...removeItem(this.withSlashComments(list), list, index));
      return;
    }
    const span = document.itemSpans(collection)[index];
    if (!span) return;
    const lines = { start: lineStartAt(text, span.start), end: document.lineEndAt(span.end) };
    const indent = text.slice(lines.start, span.start);
    const comments = document.commentsIn(span).map(({ start, end }) => text.slice(start, end));
    const kept = [...comments, text.slice(span.end, lines.end).trim()].filter(Boolean);
    if (kept.length > 0)
      this.splices.push({ start: span.start, end: lines.end, insert: kept.join(this.ending + indent) });
    else this.splices.push(isBlank(indent) ? lineDeletion(text, lines) : deletion(span.start, span.end));
  }

  private styleInPlaceOf(old: YamlNode | null, parent: Collection): YamlStyle {
    const style = styleIn(parent, this.style);
    if (!isScalar(old) || typeof old.value !== 'string') return style;
    if (!old.type?.startsWith('QUOTE')) return { ...style, quotesValues: false };
    return { ...style, quotesValues: true, quote: this.text.charAt(old.range[0]) };
  }

  private addLines(lineEnd: number, lines: string[]): void {
    this.splices.push(insertion(lineEnd, lines.map((line) => this.ending + line).join('')));
  }

  /** The end of the line, or of the comments right below it that are indented past `column` and so belong to it. */
  private pastInnerComments(offset: number, column: number): number {
    const lineEnd = this.document.lineEndAt(offset);
    return lineEnd + matchAt(new RegExp(`(?:\\r?\\n {${column + 1},}#[^\\r\\n]*)*`, 'y'), this.text, lineEnd).length;
  }

  private flowList(collection: Collection): CommaList {
    return { start: collection.range[0], end: collection.range[1], items: this.document.itemSpans(collection) };
  }

  /** The text with the list's comments spelled as in JavaScript, which is how the splices for comma lists know them. */
  private withSlashComments(list: CommaList): string {
    const masks = this.document
      .commentsIn(list)
      .map((span) => ({ ...span, insert: '/'.repeat(span.end - span.start) }));
    return applySplices(this.text, masks);
  }

  private endsWithBreak(): boolean {
    return this.text === '' || hasLineBreak(this.text.slice(-1));
  }
}
