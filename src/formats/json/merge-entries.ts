import type { Node } from 'jsonc-parser';
import { nextToken, pastLineComments } from '../text/comma-list';
import { hasLineBreak, indentAt, isBlank } from '../text/splices';

/** A value in one version. */
export interface Value {
  text: string;
  node: Node;
}

/** A member or an element, cut so that a container is its entries joined by commas. */
export interface Entry {
  /** The member's key, or the element's fingerprint. */
  id: string;
  value: Value;
  /** White space and comments in front. */
  lead: string;
  /** A member's key and colon. */
  head: string;
  source: string;
  /** Comments after it on its line. */
  trail: string;
}

interface Contents {
  entries: Entry[];
  tail: string;
  /** Whether each entry takes a line, if the container is empty and so shows no habit. */
  isSpread: boolean;
}

export function sourceOf({ text, node }: Value): string {
  return text.slice(node.offset, node.offset + node.length);
}

/** The same for equal values. Numbers keep their digits, and a key that stands twice counts twice. */
export function fingerprintOf({ text, node }: Value): string {
  if (!node.children) return node.type === 'string' ? JSON.stringify(node.value) : sourceOf({ text, node });
  const parts = node.children.map((child) => fingerprintOf({ text, node: child }));
  return `${node.type}(${(node.type === 'object' ? parts.sort() : parts).join()})`;
}

export function entriesOf({ text, node: container }: Value): Entry[] {
  let at = container.offset + 1;
  return (container.children ?? []).map((child) => {
    const node = child.type === 'property' ? (child.children?.[1] ?? child) : child;
    const value = { text, node };
    const end = child.offset + child.length;
    const comma = nextToken(text, end);
    const lead = text.slice(at, child.offset);
    const hasComma = text[comma] === ',';
    at = pastLineComments(text, hasComma ? comma + 1 : end);
    const trail = hasComma ? text.slice(end, comma) + text.slice(comma + 1, at) : text.slice(end, at);
    const id = node === child ? fingerprintOf(value) : child.children?.[0]?.value;
    return { id, value, lead, head: text.slice(child.offset, node.offset), source: sourceOf(value), trail };
  });
}

/** What stands below a container's last entry. */
export function tailOf({ text, node }: Value): { text: string; followsComma: boolean } {
  const last = node.children?.at(-1);
  const afterLast = last ? last.offset + last.length : node.offset + 1;
  const comma = nextToken(text, afterLast);
  const followsComma = text[comma] === ',';
  const start = last ? pastLineComments(text, followsComma ? comma + 1 : afterLast) : afterLast;
  return { text: text.slice(start, node.offset + node.length - 1), followsComma };
}

/** Writes a container with new contents, in the layout that it has with its own entries. */
export function print(container: Value, owns: Entry[], contents: Contents): string {
  const { text, node } = container;
  const source = sourceOf(container);
  const { text: ownTail, followsComma: endsWithComma } = tailOf(container);
  const merged = contents.entries;
  let { tail } = contents;
  const whole = ({ lead, head, source: value, trail }: Entry): string => lead + head + value + trail;
  if (tail === ownTail && merged.map(whole).join() === owns.map(whole).join()) return source;
  const indent = indentAt(text, node.offset);
  const last = node.children?.at(-1);
  if (merged.length === 0) return source.charAt(0) + (isBlank(tail) ? '' : tail) + source.slice(-1);
  const isSpread = last ? owns.some(({ lead }) => hasLineBreak(lead)) : contents.isSpread || hasLineBreak(tail);
  const inner = last && isSpread ? indentAt(text, last.offset) : indent + stepOf(text);
  if (!last && isSpread && !hasLineBreak(tail)) tail += `\n${indent}`;
  const inlineLead = (index: number): string => {
    const lead = owns[Math.min(index, 1)]?.lead ?? (index === 0 ? '' : ' ');
    return isBlank(lead) ? lead : ' ';
  };
  const colon = /[ \t]*:[ \t]*$/.exec(owns[0]?.head ?? '')?.[0];
  let needsBreak = false;
  const entries = merged.map((entry, index) => {
    const isOwn = entry.value.text === text;
    const fit = (part: string): string => (isOwn ? part : reindented(part, entry.value, inner, text));
    let lead = fit(entry.lead);
    if (isBlank(lead) && !isSpread) lead = inlineLead(index);
    if ((isSpread && !isOwn) || needsBreak) lead = hasLineBreak(lead) ? lead : `\n${inner}${lead.trimStart()}`;
    needsBreak = /\/\/[^\n]*$/.test(entry.trail);
    const separator = index < merged.length - 1 || endsWithComma ? ',' : '';
    const head = isOwn || !colon ? entry.head : entry.head.replace(/\s*:\s*$/, colon);
    return lead + head + fit(entry.source) + separator + entry.trail;
  });
  if (needsBreak && !tail.startsWith('\n')) tail = `\n${indent}${tail.trimStart()}`;
  return source.charAt(0) + entries.join('') + tail + source.slice(-1);
}

function stepOf(text: string): string {
  return /\n([ \t]+)["[{]/.exec(text)?.[1] ?? '  ';
}

/** Moves a part of the generator's text to `indent`, with the step of indentation that `target` has. */
export function reindented(part: string, from: Value, indent: string, target: string): string {
  if (!hasLineBreak(part)) return part;
  const [own, step, targetStep] = [indentAt(from.text, from.node.offset), stepOf(from.text), stepOf(target)];
  return part.replace(
    /\n([ \t]*)(?!\n)/g,
    (_, old: string) => `\n${indent}${old.slice(own.length).replaceAll(step, targetStep)}`,
  );
}
