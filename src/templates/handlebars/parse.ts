import { LIMITS, nestedTooDeep } from '../../base/limits';
import { Scanner } from './scan';
import { type Body, type Statement, type Tag, type TemplateNode, textNode } from './syntax';
import { ESCAPE_HINT, type Template } from './template';
import { type BlockLayout, type Branch, trimWhitespace } from './whitespace';

interface OpenBlock {
  node: Statement;
  outer: Body;
  branches: Branch[];
  /** Go template blocks that are open inside this one, counted up to `countedTo`. */
  goDepth: number;
  countedTo: number;
}

const GO_BLOCK_TAG = /\{\{-?\s*(?:(?:if|range|with)\s|(end)\s*-?\}\})/g;

export function parse(template: Template): Body {
  const nodes = new Scanner(template).scan();
  if (nodes.every(isPlain)) return { nodes, blockParams: [], decorators: [] };
  return new TreeBuilder(template).build(nodes);
}

function isPlain(node: TemplateNode): boolean {
  if (node.type === 'text') return true;
  const { kind, trimsBefore, trimsAfter } = node.tag;
  return (kind === 'escaped' || kind === 'unescaped') && !trimsBefore && !trimsAfter;
}

function emptyBody(blockParams: string[] = []): Body {
  return { nodes: [], blockParams, decorators: [] };
}

/** Pairs each block's tags, and nests what lies between them. */
class TreeBuilder {
  private body = emptyBody();
  private readonly open: OpenBlock[] = [];
  private readonly layouts = new Map<Statement, BlockLayout>();

  constructor(private readonly template: Template) {}

  build(nodes: TemplateNode[]): Body {
    for (const node of nodes) {
      if (node.type === 'text') this.body.nodes.push(node);
      else this.add(node);
    }
    const unclosed = this.open.at(-1)?.node;
    if (unclosed) {
      const hint = `Add {{/${unclosed.tag.call.path.name}}} where the block ends. ${ESCAPE_HINT}`;
      throw this.template.error(unclosed.offset, `${this.template.quote(unclosed)} is never closed.`, hint);
    }
    trimWhitespace(this.body, this.layouts);
    return this.body;
  }

  private add(node: Statement): void {
    const { tag, body } = node;
    if (tag.kind === 'close') this.closeBlock(node);
    else if (tag.kind === 'else' || tag.kind === 'else-chain') this.startBranch(node);
    else {
      this.body.nodes.push(node);
      if (tag.kind.endsWith('decorator')) this.body.decorators.push(node);
      if (body) this.layouts.set(node, { branches: [{ opener: tag, body }], closer: tag });
      else if (tag.kind.startsWith('open')) this.openBlock(node);
    }
  }

  private openBlock(node: Statement): void {
    if (this.open.length >= LIMITS.blockDepth) {
      throw nestedTooDeep('This block', this.template.placeOf(node.offset), LIMITS.blockDepth);
    }
    const body = emptyBody(node.tag.blockParams);
    const branches = [{ opener: node.tag, body }];
    this.open.push({ node, outer: this.body, branches, goDepth: 0, countedTo: node.offset });
    node.body = body;
    this.body = body;
  }

  private startBranch(node: Statement): void {
    const block = this.open.at(-1);
    if (!block || this.isInGoBlock(block, node.offset)) {
      const { template } = this;
      if (!block) template.warn(node.offset, () => `${template.quote(node)} is in no block, so it is kept as written.`);
      this.body.nodes.push(textNode(template.written(node)));
      return;
    }
    if (!takesElse(block.node.tag) || block.branches.at(-1)?.opener.kind === 'else') {
      const problem = `${this.template.quote(block.node)} has no room for this ${this.template.quote(node)}.`;
      throw this.template.error(node.offset, problem, 'Remove it, or close the block before it.');
    }
    this.body = emptyBody(node.tag.blockParams);
    block.branches.push({ opener: node.tag, body: this.body, node });
  }

  /** In a Helm chart, the `{{ else }}` between `{{ if .x }}` and `{{ end }}` is not the generator's. */
  private isInGoBlock(block: OpenBlock, offset: number): boolean {
    if (!this.template.rules.keepsOtherLanguages) return false;
    for (const [, end] of this.template.source.slice(block.countedTo, offset).matchAll(GO_BLOCK_TAG)) {
      block.goDepth = Math.max(0, block.goDepth + (end ? -1 : 1));
    }
    block.countedTo = offset;
    return block.goDepth > 0;
  }

  private closeBlock(closer: Statement): void {
    const { template } = this;
    const block = this.open.pop();
    if (!block) {
      const hint = `Open the block with {{#${closer.tag.call.path.name} …}}, or remove this tag. ${ESCAPE_HINT}`;
      throw template.error(closer.offset, `${template.quote(closer)} closes no block.`, hint);
    }
    const { node, branches, outer } = block;
    const { name } = node.tag.call.path;
    if (closer.tag.call.path.name !== name) {
      const problem = `${template.quote(node)} is never closed: ${template.quote(closer)} comes first.`;
      throw template.error(node.offset, problem, `Add {{/${name}}} where the block ends.`);
    }
    linkBranches(node, branches);
    this.layouts.set(node, { branches, closer: closer.tag });
    this.body = outer;
  }
}

function takesElse({ kind }: Tag): boolean {
  return kind === 'open' || kind === 'open-inverted';
}

/** `{{else if b}}` is a block of its own, alone in the inverse of the one before it. */
function linkBranches(block: Statement, branches: Branch[]): void {
  let last = block;
  for (const { opener, body, node } of branches) {
    if (!node) continue;
    if (opener.kind === 'else') last.inverse = body;
    else {
      node.body = body;
      last.inverse = { nodes: [node], blockParams: [], decorators: [] };
      last = node;
    }
  }
  if (block.tag.kind === 'open-inverted') [block.body, block.inverse] = [block.inverse, block.body];
}
