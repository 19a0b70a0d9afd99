import { nestedTooDeep } from '../../base/limits';
import { rejectIfMalformed } from './malformed';
import { readTag } from './read-tag';
import { type Statement, statement, type Tag, type TemplateNode, textNode } from './syntax';
import type { Template } from './template';

// A generator's files repeat the same few tags, so each spelling is read once.
const tagsBySpelling = new Map<string, Tag>();
const MOST_REMEMBERED_TAGS = 5000;
const LONGEST_REMEMBERED_TAG = 200;

/** Cuts a template into text and tags. Braces that do not make a Handlebars tag stay in the text. */
export class Scanner {
  private readonly nodes: TemplateNode[] = [];
  private readonly source: string;
  private textStart = 0;
  private nextCloser = 0;
  /** How much more may be read in vain. When it is used up, a tag ends before the next `{{`: time stays linear. */
  private patience: number;

  constructor(private readonly template: Template) {
    this.source = template.source;
    this.patience = 8 * this.source.length + 1_000_000;
  }

  scan(): TemplateNode[] {
    const { source } = this;
    for (let at = source.indexOf('{{'); at >= 0; ) at = source.indexOf('{{', this.takeBraces(at));
    this.takeText(source.length, source.length);
    return this.nodes;
  }

  /** Deals with the `{{` at `at`, and says where to go on. */
  private takeBraces(at: number): number {
    const { source } = this;
    const hasBackslash = at > this.textStart && source[at - 1] === '\\';
    if (hasBackslash && (at - 1 === this.textStart || source[at - 2] !== '\\')) return this.takeEscaped(at);
    const tag = this.tagAt(at);
    if (!tag) return at + 1;
    const node = statement(tag, at);
    const end = tag.kind === 'open-raw' ? this.readRawBody(node) : at + tag.length;
    if (end === undefined) return at + 1;
    this.takeText(hasBackslash ? at - 1 : at, end);
    this.nodes.push(node);
    return end;
  }

  private takeText(end: number, resumeAt: number): void {
    if (end > this.textStart) this.nodes.push(textNode(this.source.slice(this.textStart, end)));
    this.textStart = resumeAt;
  }

  /** After `\{{`, everything up to the next braces and their backslashes is text. */
  private takeEscaped(at: number): number {
    this.takeText(at - 1, at);
    const next = this.source.indexOf('{{', at + 2);
    let end = next < 0 ? this.source.length : next;
    while (end > next - 2 && next >= 0 && this.source[end - 1] === '\\') end--;
    this.takeText(end, end);
    return end;
  }

  private tagAt(at: number): Tag | undefined {
    const { source } = this;
    if (this.nextCloser >= 0 && this.nextCloser <= at) this.nextCloser = source.indexOf('}}', at);
    // `${{!cancelled()}}` belongs to a workflow file, and is no comment.
    if (source[at + 2] === '!' && source[at - 1] === '$' && this.template.isManifest) return undefined;
    const length = this.nextCloser - at + (source[at + 2] === '{' ? 3 : 2);
    const spelling = this.nextCloser >= 0 && length <= LONGEST_REMEMBERED_TAG ? source.slice(at, at + length) : '';
    const remembered = tagsBySpelling.get(spelling);
    if (remembered) return remembered;
    const tag = this.nextCloser < 0 ? undefined : this.readTagAt(at);
    if (!tag) rejectIfMalformed(this.template, at);
    // Where a string with a backslash ends can depend on the text after the tag.
    else if (tag.length === spelling.length && !spelling.includes('\\')) remember(spelling, tag);
    return tag;
  }

  private readTagAt(at: number): Tag | undefined {
    const limit = this.patience > 0 ? -1 : this.source.indexOf('{{', at + 2);
    const result = limit < 0 ? readTag(this.source, at) : readTag(this.source.slice(at, limit), 0);
    if (!('cost' in result)) return result;
    if (result.kind === 'too-deep') throw nestedTooDeep('This expression', this.template.placeOf(at));
    this.patience -= result.cost;
    return undefined;
  }

  /** Gives a `{{{{raw}}}}` block its text, and says where the block ends. Without an end it is only braces. */
  private readRawBody(node: Statement): number | undefined {
    const start = node.offset + node.tag.length;
    const marks = /\{\{\{\{(?:\/([^\s{}]+)\}\}\}\}|(?!\/))/g;
    marks.lastIndex = start;
    for (let depth = 1; this.patience > 0; ) {
      const mark = marks.exec(this.source);
      if (!mark) break;
      depth += mark[1] === undefined ? 1 : -1;
      if (depth > 0) continue;
      if (mark[1] !== node.tag.call.path.name) break;
      node.body = { nodes: [textNode(this.source.slice(start, mark.index))], blockParams: [], decorators: [] };
      return marks.lastIndex;
    }
    this.patience -= this.source.length - start;
    return undefined;
  }
}

function remember(spelling: string, tag: Tag): void {
  if (tagsBySpelling.size >= MOST_REMEMBERED_TAGS) tagsBySpelling.clear();
  tagsBySpelling.set(spelling, tag);
}
