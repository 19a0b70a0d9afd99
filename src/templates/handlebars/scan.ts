import { nestedTooDeep } from '../../base/limits';
import { needsBlock } from './block-helpers';
import { findHelper } from './helpers';
import { readTag } from './read-tag';
import { type Statement, statement, type Tag, type TemplateNode, textNode } from './syntax';
import { ESCAPE_HINT, type Template } from './template';

// A generator's files repeat the same few tags, so each spelling is read once.
const tagsBySpelling = new Map<string, Tag>();
const MOST_REMEMBERED_TAGS = 5000;
const LONGEST_REMEMBERED_TAG = 200;

const LOOK_AHEAD = 200;
const BLOCK_TAG = /^\{\{~?(?:[#/]\s*([\w-]+)|#?>\s*\w|!--)/;
const HELPER_CALL = /^\{\{~?\s*([\w-]+)[ \t]+([\w"'(@[][^}\r\n]*)/;
const BARE_INDEX = /^\{\{[a-z_][\w.]*\.\d+\}\}/i;
const OTHER_LANGUAGE = /[|$,+*<>!?&%]|==|[\s(]\.\w|\w\(/;

/** Cuts a template into text and tags. Braces that do not make a Handlebars tag stay in the text. */
export class Scanner {
  private readonly nodes: TemplateNode[] = [];
  private readonly source: string;
  private textStart = 0;
  private nextCloser = 0;
  /** Characters that failed attempts at a tag may still read. After that a tag must end before the next `{{`, so time stays linear. */
  private readBudget: number;

  constructor(private readonly template: Template) {
    this.source = template.source;
    this.readBudget = 8 * this.source.length + 1_000_000;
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
    if (source[at + 2] === '!' && source[at - 1] === '$' && this.template.rules.keepsOtherLanguages) return undefined;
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
    const limit = this.readBudget > 0 ? -1 : this.source.indexOf('{{', at + 2);
    const result = limit < 0 ? readTag(this.source, at) : readTag(this.source.slice(at, limit), 0);
    if (!('cost' in result)) return result;
    if (result.kind === 'too-deep') throw nestedTooDeep('This expression', this.template.placeOf(at));
    this.readBudget -= result.cost;
    return undefined;
  }

  /** Gives a `{{{{raw}}}}` block its text, and says where the block ends. Without an end it is only braces. */
  private readRawBody(node: Statement): number | undefined {
    const start = node.offset + node.tag.length;
    const marks = /\{\{\{\{(?:\/([^\s{}]+)\}\}\}\}|(?!\/))/g;
    marks.lastIndex = start;
    for (let depth = 1; this.readBudget > 0; ) {
      const mark = marks.exec(this.source);
      if (!mark) break;
      depth += mark[1] === undefined ? 1 : -1;
      if (depth > 0) continue;
      if (mark[1] !== node.tag.call.path.name) break;
      node.body = { nodes: [textNode(this.source.slice(start, mark.index))], blockParams: [], decorators: [] };
      return marks.lastIndex;
    }
    this.readBudget -= this.source.length - start;
    return undefined;
  }
}

function remember(spelling: string, tag: Tag): void {
  if (tagsBySpelling.size >= MOST_REMEMBERED_TAGS) tagsBySpelling.clear();
  tagsBySpelling.set(spelling, tag);
}

/** For braces that are not a tag: throws when they look like a typo in one, rather than like another language. */
function rejectIfMalformed(template: Template, at: number): void {
  if (template.source[at + 2] === '{') return;
  const text = template.source.slice(at, at + LOOK_AHEAD);
  const advice = adviceOn(text, template);
  if (advice === undefined) return;
  const written = /^.*?(?:\}+|$)/m.exec(text)?.[0];
  throw template.error(at, `${written} is not a valid tag.`, `${advice} ${ESCAPE_HINT}`);
}

function adviceOn(text: string, { dialect }: Template): string | undefined {
  const block = BLOCK_TAG.exec(text);
  if (block && (block[1] === undefined || findHelper(dialect, block[1]))) {
    return 'Check its braces and quotes. A tag takes no operators: compare with a helper, as in {{#if (eq a "b")}}.';
  }
  if (BARE_INDEX.test(text)) return 'Put an index in square brackets, as in {{list.[0]}}.';
  const [, name, rest = ''] = HELPER_CALL.exec(text) ?? [];
  const helper = name === undefined ? undefined : findHelper(dialect, name);
  if (!helper || needsBlock(helper) || OTHER_LANGUAGE.test(rest.replace(/"[^"]*"|'[^']*'/g, ''))) return undefined;
  return 'Close its quotes and parentheses, and end it with }}.';
}
