// The fast path. Most templates hold only `{{name}}` and `{{pascalCase name}}`, and a run is over before V8 has
// optimised the interpreter, so this single loop renders them several times faster. At anything else it gives up,
// and it calls only helpers that have no effects, so the interpreter can start again from the top.
import { LIMITS } from '../../base/limits';
import { type Data, type Dialect, rulesOf } from './dialect';
import { findHelper, isCaseHelper } from './helpers';
import { toHtml } from './output';
import { readTag } from './read-tag';
import { helperName } from './syntax';

interface PlainTag {
  helper: string | undefined;
  name: string;
  properties: string[];
  isEscaped: boolean;
}

const plainTags = new Map<string, PlainTag | null>();
const MOST_REMEMBERED_TAGS = 5000;
const LONGEST_TAG = 100;
// The interpreter enforces the limits, so it gets whatever could come near one.
const LONGEST_OUTPUT = LIMITS.textBytes / 3;
const LONGEST_CONVERTED = 1000;
const [BACKSLASH, DOLLAR, BRACE] = [0x5c, 0x24, 0x7b];

/** What `render` gives, or undefined when the template needs the interpreter. */
export function renderPlain(source: string, data: Data, dialect: Dialect): string | undefined {
  const { hasLazyData, bareNameCallsHelper, escapesHtml } = rulesOf(dialect);
  let text = '';
  let end = 0;
  let name: string | undefined;
  let named: unknown;
  for (let start = source.indexOf('{{'); start >= 0; start = source.indexOf('{{', end)) {
    const before = start > 0 ? source.charCodeAt(start - 1) : 0;
    text += source.slice(end, start);
    end = source.indexOf('}}', start) + (source.charCodeAt(start + 2) === BRACE ? 3 : 2);
    if (before === BACKSLASH || before === DOLLAR || end < start + 3 || end > start + LONGEST_TAG) return undefined;
    const spelling = source.slice(start, end);
    let tag = plainTags.get(spelling);
    if (tag === undefined) tag = remember(spelling);
    if (!tag) return undefined;
    if (tag.name !== name) {
      name = tag.name;
      if (!data || (!hasLazyData && !Object.hasOwn(data, name))) return undefined;
      named = data[name];
    }

    const value = tag.properties.length === 0 ? named : follow(named, tag.properties);
    if (typeof value !== 'string') return undefined;
    let result = value;
    if (tag.helper !== undefined) {
      const helper = dialect.helpers[tag.helper];
      if (!isCaseHelper(helper) || value.length > LONGEST_CONVERTED) return undefined;
      result = helper(value);
    } else if (bareNameCallsHelper && findHelper(dialect, tag.name) !== undefined) return undefined;
    text += escapesHtml && tag.isEscaped ? toHtml(result) : result;
    if (text.length > LONGEST_OUTPUT) return undefined;
  }
  text += source.slice(end);
  return text.length > LONGEST_OUTPUT ? undefined : text;
}

function follow(value: unknown, properties: string[]): unknown {
  return properties.reduce(
    (parent, name) => (parent && Object.hasOwn(parent, name) ? (parent as Data)[name] : undefined),
    value,
  );
}

function remember(spelling: string): PlainTag | null {
  const tag = asPlainTag(spelling);
  if (plainTags.size >= MOST_REMEMBERED_TAGS) plainTags.clear();
  plainTags.set(spelling, tag);
  return tag;
}

function asPlainTag(spelling: string): PlainTag | null {
  const tag = /^\{+[\w .]+\}+$/.test(spelling) ? readTag(spelling, 0) : undefined;
  if ((tag?.kind !== 'escaped' && tag?.kind !== 'unescaped') || tag.length !== spelling.length) return null;
  const { path: callee, args } = tag.call;
  const path = args[0] ?? callee;
  const helper = args[0] && helperName(callee);
  if (args.length !== (helper ? 1 : 0) || path.type !== 'path' || path.isAnchored || path.isUnusual) return null;
  const [name, ...properties] = path.parts;
  if (name === undefined || name in Object.prototype) return null;
  return { helper, name, properties, isEscaped: tag.kind === 'escaped' };
}
