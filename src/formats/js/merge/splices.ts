import type { Node, ObjectExpression } from '@babel/types';
import { addItems, type CommaList, itemIndent, nextToken, pastLineComments, removeItem } from '../../text/comma-list';
import { hasLineBreak, indentAt, insertion, isBlank, matchAt, type Splice, startsLine } from '../../text/splices';
import { rangeOf } from '../parse';
import { isCall, keyOf, outerRange, textOf } from '../syntax/nodes';
import { Refusal, type Source } from '../syntax/source';
import { indented, layOut, styleOf } from '../syntax/style';
import { type Gap, type List, membersOf } from './locate';
import type { Property } from './values';

type Holder = ObjectExpression | List;

/** Adds restyled code to a list or an object, so that the first piece gets position `index`. */
export function addMembers(source: Source, holder: Holder, codes: string[], index: number): Splice[] {
  const { text } = source;
  const style = styleOf(source);
  const list = commaListOf(text, holder);
  const [next, last] = [list.items[index], list.items.at(-1)];
  if (!last) return [fill(source, holder, list, codes)];
  const laidOut = (indent: string): string[] => codes.map((code) => layOut(code, indent, style));
  if (!next)
    return addItems(text, list, laidOut(itemIndent(text, list) ?? indentAt(text, last.end)), style.ending, ' ');

  const previous = list.items[index - 1];
  const opening = (previous ? nextToken(text, previous.end) : list.start) + 1;
  const indent = indentAt(text, next.start);
  const lineEnd = pastLineComments(text, opening);
  if (lineEnd < next.start && hasLineBreak(text.charAt(lineEnd))) {
    return laidOut(indent).map((code) => insertion(lineEnd, `${style.ending}${indent}${code},`));
  }
  const [first, second] = list.items;
  const separator = first && second && text.slice(first.end, second.start) === ',' ? ',' : ', ';
  const at = opening + matchAt(/[ \t]*/y, text, opening).length;
  return laidOut(indent).map((code) => insertion(at, code + separator));
}

/** Adds the first members. Comments between the brackets stay in front of them. */
function fill(source: Source, holder: Holder, { start, end }: CommaList, codes: string[]): Splice {
  const { text } = source;
  const style = styleOf(source);
  const inside = text.slice(start + 1, end - 1);
  const outer = indentAt(text, start);
  const isObject = holder.type === 'ObjectExpression';
  const afterComments = start + 1 + inside.trimEnd().length;
  if (!spansLines(source, holder, codes)) {
    const joined = layOut(codes.join(', '), outer, style);
    if (!isBlank(inside)) return insertion(afterComments, ` ${joined}`);
    const padding = inside || (isObject ? (style.padding ?? ' ') : '');
    return { start: start + 1, end: end - 1, insert: padding + joined + padding };
  }
  const firstComment = start + 1 + matchAt(/\s*/y, text, start + 1).length;
  const indent =
    !isBlank(inside) && startsLine(text, firstComment) ? indentAt(text, firstComment) : outer + style.indent;
  const comma = (style.trailingCommas ?? !isCall(holder)) ? ',' : '';
  const lines = codes.map((code) => style.ending + indent + layOut(code, indent, style)).join(',') + comma;
  const closesOnOwnLine = hasLineBreak(text.slice(afterComments, end));
  return insertion(afterComments, closesOnOwnLine ? lines : lines + style.ending + outer);
}

/** Whether members added to `holder` go on lines of their own. */
function spansLines(source: Source, holder: Holder, codes: string[]): boolean {
  const { text, parents } = source;
  const list = commaListOf(text, holder);
  if (list.items.length > 0) return itemIndent(text, list) !== undefined;
  if (hasLineBreak(textOf(text, list))) return true;
  if (!isBlank(text.slice(list.start + 1, list.end - 1))) return false;
  if (codes.some(hasLineBreak)) return !isCall(holder);
  if (holder.type !== 'ObjectExpression') return false;
  // An empty object opens up, unless it shares its line with the object or list around it.
  let outer: Node | undefined = holder;
  while (outer && !/^(?:Object|Array)Expression$/.test(parents.get(outer)?.type ?? '')) outer = parents.get(outer);
  return !outer || startsLine(text, rangeOf(outer).start);
}

/** Makes the keys that a gap lacks, with the restyled code `value` under the last. */
export function fillGap(source: Source, { holder, keys, isFallback }: Gap, value: string, first: boolean): Splice[] {
  const style = styleOf(source);
  const isMultiline = hasLineBreak(value) || spansLines(source, holder, []);
  const objectWith = (member: string): string => {
    const padding = style.padding ?? ' ';
    return isMultiline ? bracketed(source, '{}', [member]) : `{${padding}${member}${padding}}`;
  };
  const members = membersOf(holder);
  const [member] = keys.reduceRight<[string, string]>(
    ([, inner], key) => {
      const name = keyCode(source, key, members);
      const property =
        name === inner && /^(?!(?:true|false|null|this)$)[\w$]+$/.test(name) ? name : `${name}: ${inner}`;
      return [property, objectWith(property)];
    },
    ['', value],
  );
  const code = !isCall(holder) ? member : keys.length > 0 ? objectWith(member) : value;
  return addMembers(source, holder, [code], first || isFallback ? 0 : members.length);
}

/** A new list of restyled items. */
export function listCode(source: Source, items: string[]): string {
  return items.some(hasLineBreak) ? bracketed(source, '[]', items) : `[${items.join(', ')}]`;
}

function bracketed(source: Source, [open, close]: string, members: string[]): string {
  const { indent, trailingCommas = true } = styleOf(source);
  return `${open}${indented(`\n${members.join(',\n')}`, indent)}${trailingCommas ? ',' : ''}\n${close}`;
}

/** In quotes if it needs them, or if its neighbours all have them without need. */
function keyCode(source: Source, key: string, neighbours: Node[]): string {
  const isName = (name: string | undefined): boolean => /^[A-Za-z_$][\w$]*$/.test(name ?? '');
  const plain = neighbours.filter((node) => node.type === 'ObjectProperty' && isName(keyOf(node)));
  const isHabit = plain.length > 0 && plain.every((node) => 'key' in node && node.key?.type === 'StringLiteral');
  const json = JSON.stringify(key);
  const quoted = styleOf(source).quote === '"' || /['"]/.test(key) ? json : `'${json.slice(1, -1)}'`;
  // Written plainly, this key would set the object's prototype.
  if (key === '__proto__') return `[${quoted}]`;
  return isName(key) && !isHabit ? key : quoted;
}

export function replaceNode(source: Source, node: Node, code: string, range = outerRange(source.text, node)): Splice {
  return { ...range, insert: layOut(code, indentAt(source.text, range.start), styleOf(source)) };
}

export function replaceValue(source: Source, property: Property, code: string): Splice {
  if (property.type === 'ObjectProperty' && !property.shorthand) return replaceNode(source, property.value, code);
  const key = textOf(source.text, rangeOf(property.key));
  return replaceNode(source, property, `${property.computed ? `[${key}]` : key}: ${code}`);
}

/** Takes an item, argument or property out of its holder. `range` widens it, as to a comment that came with it. */
export function removeMember(source: Source, member: Node, range = outerRange(source.text, member)): Splice[] {
  const { text } = source;
  const holder = source.parents.get(member) as Holder;
  const list = commaListOf(text, holder);
  const index = membersOf(holder).indexOf(member);
  const before = text.slice(list.start + 1, range.start);
  if (list.items.length === 1 && before.endsWith('*/ ') && !hasLineBreak(textOf(text, list))) {
    range = { start: range.start - 1, end: range.end };
    if (text[nextToken(text, range.end)] !== ',') return [{ ...range, insert: '' }];
  }
  return removeItem(text, { ...list, items: list.items.with(index, range) }, index);
}

function commaListOf(text: string, holder: Holder): CommaList {
  const items = membersOf(holder).map((member) => outerRange(text, member));
  const { start, end } = rangeOf(holder);
  if (holder.type === 'ArrayExpression' && holder.elements.includes(null))
    throw new Refusal('the list has holes', holder);
  if (!isCall(holder)) return { start, end, items };
  const head = holder.typeArguments ?? holder.typeParameters ?? holder.callee;
  let open = nextToken(text, outerRange(text, head).end);
  if (text.startsWith('?.', open)) open = nextToken(text, open + 2);
  if (open >= end || text[open] !== '(') throw new Refusal('the call has no parentheses', holder);
  return { start: open, end, items };
}
