import type { Body, Statement, Tag, TemplateNode } from './syntax';

export interface Branch {
  opener: Tag;
  body: Body;
  /** The `else` tag, for every branch but the first. */
  node?: Statement;
}

/** A block as it was written. */
export interface BlockLayout {
  branches: Branch[];
  closer: Tag;
}

type Neighbour = TemplateNode | undefined;

/** Applies `~`, and removes the line of a block tag, comment or partial that stands alone on it. */
export function trimWhitespace({ nodes }: Body, layouts: Map<Statement, BlockLayout>, isRoot = true): void {
  nodes.forEach((node, index) => {
    if (node.type === 'text') return;
    const layout = layouts.get(node);
    const before = nodes[index - 1];
    const after = nodes[index + 1];
    if (node.tag.trimsBefore) trimEnd(before);
    if ((layout?.closer ?? node.tag).trimsAfter) trimStart(after);
    if (!layout && node.tag.kind !== 'comment' && node.tag.kind !== 'partial') return;
    const startsLine = endsInBlankLine(before) || (isRoot && index <= 1 && isBlank(before));
    const endsLine = startsWithBlankLine(after) || (isRoot && index >= nodes.length - 2 && isBlank(after));
    if (layout) {
      for (const { body } of layout.branches) trimWhitespace(body, layouts, false);
      trimBlock(layout, startsLine ? { before } : undefined, endsLine ? { after } : undefined);
    } else if (startsLine && endsLine) {
      node.indent = dropIndent(before);
      dropLineEnd(after);
    }
  });
}

// Handlebars judges the closing tag by the end of the second branch even where there are more, and takes the branches
// of `{{^x}}` in reverse. Plopfiles' output depends on both.
function trimBlock({ branches, closer }: BlockLayout, start?: { before: Neighbour }, end?: { after: Neighbour }): void {
  const bodies = branches.map(({ body }) => body.nodes);
  if (branches[0]?.opener.kind === 'open-inverted' && branches[1]?.opener.kind === 'else') bodies.reverse();
  const endOf = (index: number): Neighbour => bodies[Math.min(index, bodies.length - 1)]?.at(-1);
  const isChain = branches[1]?.opener.kind === 'else-chain';

  branches.forEach(({ opener }, index) => {
    const first = bodies[index]?.[0];
    if (opener.trimsAfter) trimStart(first);
    if (index === 0) return;
    if (opener.trimsBefore) trimEnd(endOf(index - 1));
    if (opener.trimsBefore && index > 1 && opener.kind === 'else-chain') trimEnd(endOf(index + 1));
    if (endsInBlankLine(endOf(index - 1)) && startsWithBlankLine(first)) dropLine(endOf(index - 1), first);
  });
  if (closer.trimsBefore) trimEnd(endOf(1));
  if (closer.trimsBefore && isChain) trimEnd(endOf(2));
  if (start && startsWithBlankLine(bodies[0]?.[0])) dropLine(start.before, bodies[0]?.[0]);
  if (end && endsInBlankLine(endOf(1))) dropLine(isChain ? undefined : endOf(1), end.after);
}

function isBlank(node: Neighbour): boolean {
  return !node || (node.type === 'text' && node.written.trim() === '');
}

function endsInBlankLine(node: Neighbour): boolean {
  return node?.type === 'text' && node.written.includes('\n', node.written.trimEnd().length);
}

function startsWithBlankLine(node: Neighbour): boolean {
  return node?.type === 'text' && /^[^\S\n]*\n/.test(node.written);
}

function trimStart(node: Neighbour): void {
  if (node?.type === 'text') node.text = node.text.trimStart();
}

function trimEnd(node: Neighbour): void {
  if (node?.type === 'text') node.text = node.text.trimEnd();
}

function dropLine(before: Neighbour, after: Neighbour): void {
  dropIndent(before);
  dropLineEnd(after);
}

function dropLineEnd(node: Neighbour): void {
  if (node?.type === 'text') node.text = node.text.replace(/^[ \t]*\r?\n?/, '');
}

function dropIndent(node: Neighbour): string {
  if (node?.type !== 'text') return '';
  const { text } = node;
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  node.text = text.slice(0, end);
  return text.slice(end);
}
