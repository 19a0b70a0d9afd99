import type { Node } from 'jsonc-parser';
import { lineEndingOf } from '../../base/lines';
import { addItems, itemIndent, nextToken, pastLineComments } from '../text/comma-list';
import { applySplices, hasLineBreak, indentAt, insertion, isBlank, lineStartAt, type Splice } from '../text/splices';
import { type ExactValue, stringify } from './exact';
import { listOf, sourceOf, spanOf } from './tree';

/** A member of an object, or with no key an element of an array. */
export type Item = [key: string | undefined, value: ExactValue];

/** Collects changes to one JSON text, and writes new values the way that the text writes its own. */
export class JsonWriter {
  readonly text: string;
  private readonly splices: Splice[] = [];
  /** By container. Finding out reads all of its items, and each of them may be replaced. */
  private readonly isSpread = new Map<Node, boolean>();
  private readonly ending: string;
  private readonly indentStep: string;
  /** After a colon or a comma: nothing in minified text. */
  private readonly space: string;
  /** Inside the braces of a one-line object. */
  private readonly padding: string;

  constructor(text: string, root: Node) {
    this.text = text;
    this.ending = lineEndingOf(text);
    this.indentStep = itemIndent(text, listOf(root))?.slice(indentAt(text, root.offset).length) ?? '  ';
    const colon = root.children?.[0]?.colonOffset;
    this.space = colon === undefined || /\s/.test(text.charAt(colon + 1)) ? ' ' : '';
    this.padding = text.includes('{"') ? '' : this.space;
  }

  result(): string {
    return applySplices(this.text, this.splices);
  }

  replace(node: Node, value: ExactValue): void {
    const indent = this.spreads(node) ? indentAt(this.text, node.offset) : undefined;
    this.splices.push({ ...spanOf(node), insert: this.print(value, indent) });
  }

  add(container: Node, items: Item[]): void {
    if (items.length === 0) return;
    const list = listOf(container);
    if (list.items.length === 0) {
      this.splices.push(this.fill(container, items));
      return;
    }
    const indent = itemIndent(this.text, list);
    const printed = items.map((item) => this.printItem(item, indent));
    this.splices.push(...addItems(this.text, list, printed, this.ending, this.space));
  }

  /** Adds an item in front of the container's item at `index`, and above the comments that describe that one. */
  addBefore(container: Node, index: number, item: Item): void {
    const { text } = this;
    const list = listOf(container);
    const [previous, next] = [list.items[index - 1], list.items[index]];
    if (!next) {
      this.add(container, [item]);
    } else if (isBlank(text.slice(lineStartAt(text, next.start), next.start))) {
      const indent = indentAt(text, next.start);
      const afterComma = (previous ? nextToken(text, previous.end) : list.start) + 1;
      const line = `${this.ending}${indent}${this.printItem(item, indent)},`;
      this.splices.push(insertion(pastLineComments(text, afterComma), line));
    } else {
      this.splices.push(insertion(next.start, `${this.printItem(item, undefined)},${this.space}`));
    }
  }

  // An empty container may still hold comments; the items go below them.
  private fill(container: Node, items: Item[]): Splice {
    const { start, end } = spanOf(container);
    const inside = this.text.slice(start + 1, end - 1);
    const comments = inside.trimEnd();
    if (!hasLineBreak(inside) && (comments !== '' || !this.spreads(container))) {
      const padding = container.type === 'object' ? this.padding : '';
      const printed = items.map((item) => this.printItem(item, undefined)).join(`,${this.space}`);
      const insert = comments ? printed + inside.slice(comments.length) : padding + printed + padding;
      return { start: comments ? end - 1 : start + 1, end: end - 1, insert };
    }
    const outer = indentAt(this.text, start);
    const isCommentBelow = lineStartAt(this.text, start + 1 + comments.length) > start;
    const indent = isCommentBelow ? (/[\r\n]([ \t]*)\S/.exec(comments)?.[1] ?? outer) : outer + this.indentStep;
    const lines = items.map((item) => this.ending + indent + this.printItem(item, indent)).join(',');
    const closing = hasLineBreak(inside.slice(comments.length)) ? inside.slice(comments.length) : this.ending + outer;
    return { start: start + 1 + comments.length, end: end - 1, insert: lines + closing };
  }

  /** Whether a value in this node's place takes a line for each item. */
  private spreads(node: Node): boolean {
    if (node.children?.length) return hasLineBreak(sourceOf(this.text, node));
    const container = node.parent?.type === 'property' ? node.parent.parent : node.parent;
    if (!container) return true;
    const isSpread = this.isSpread.get(container) ?? itemIndent(this.text, listOf(container)) !== undefined;
    this.isSpread.set(container, isSpread);
    return isSpread;
  }

  /** With no `indent`, on one line. */
  private print(value: ExactValue, indent: string | undefined): string {
    const isArray = Array.isArray(value);
    if (!isArray && !(value instanceof Map)) return stringify(value);
    const items: Item[] = isArray ? value.map((element) => [undefined, element]) : [...value];
    const [open, close] = isArray ? ['[', ']'] : ['{', '}'];
    if (items.length === 0) return open + close;
    if (indent === undefined) {
      const padding = isArray ? '' : this.padding;
      return (
        open + padding + items.map((item) => this.printItem(item, undefined)).join(`,${this.space}`) + padding + close
      );
    }
    const inner = indent + this.indentStep;
    const lines = items.map((item) => this.ending + inner + this.printItem(item, inner));
    return open + lines.join(',') + this.ending + indent + close;
  }

  private printItem([key, value]: Item, indent: string | undefined): string {
    return (key === undefined ? '' : `${JSON.stringify(key)}:${this.space}`) + this.print(value, indent);
  }
}
