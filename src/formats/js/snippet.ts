// An answer must stay text, so how it is written depends on where in the code it lands.
import { XoError } from '../../base/errors';
import type { Span } from '../text/splices';
import { rangeOf } from './parse';
import { type Fragment, parseAsWritten } from './syntax/fragment';
import { contains, nodesIn } from './syntax/nodes';

/** A part of a rendered template. `isValue` marks what `{{v}}` gave; all else is code. */
interface CodeSegment {
  text: string;
  isValue: boolean;
}

type Escape = (value: string, before: string) => string;

// These need no escaping anywhere, so most snippets are joined without being parsed.
const PLAIN = /^(?:[A-Za-z_]\w*|\d+)$/;
const NUMBER = /^-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const PLACEHOLDER = 'x';

/** Joins a rendered template into code. A value is escaped inside text, and must be a name or a number elsewhere. */
export function joinCode(segments: CodeSegment[]): string {
  const needsCare = ({ text, isValue }: CodeSegment): boolean => isValue && !PLAIN.test(text);
  if (!segments.some(needsCare)) return segments.map(({ text }) => text).join('');

  const outline = segments.map((segment) => (needsCare(segment) ? PLACEHOLDER : segment.text));
  const fragment = parseOutline(outline.join(''));
  let [code, start] = ['', 0];
  for (const [index, segment] of segments.entries()) {
    const end = start + (outline[index]?.length ?? 0);
    code += needsCare(segment) ? escapeAt(fragment, { start, end })(segment.text, code) : segment.text;
    start = end;
  }
  return code;
}

function parseOutline(outline: string): Fragment {
  const text = outline.replaceAll('$&', () => '$_');
  const asItem = parseAsWritten(text, 'item');
  const parsed = typeof asItem === 'string' ? parseAsWritten(text, 'statements') : asItem;
  if (typeof parsed !== 'string') return parsed;
  throw new XoError('INVALID_MANIFEST', `\`${outline}\` is not valid code (each answer is shown as x): ${parsed}.`, {
    hint: 'Fix the code in the action. For an answer that holds code, use triple braces: {{{name}}}.',
  });
}

function escapeAt({ text, node: root, comments }: Fragment, span: Span): Escape {
  if (comments.some((comment) => contains(rangeOf(comment), span))) return inComment;
  const [node, parent] = nodesIn(root, (outer) => contains(rangeOf(outer), span))
    .filter((inner) => contains(rangeOf(inner), span))
    .reverse();
  switch (node?.type) {
    case 'StringLiteral':
    case 'DirectiveLiteral':
      if (parent?.type === 'JSXAttribute') return (value) => withEntities(value, /["'&\r\n]/g);
      return inString(text.charAt(rangeOf(node).start));
    case 'TemplateElement':
      return (value, before) => {
        const escaped = inString('`')(value, before).replace(/\$(?=\{|$)/g, '\\$');
        return before.endsWith('$') ? escaped.replace(/^\{/, '\\{') : escaped;
      };
    case 'JSXText':
      return (value) => withEntities(value, /[<>{}&\r\n]|\$(?=&|$)/g);
    case 'RegExpLiteral':
      return inRegex;
    default:
      return inCode;
  }
}

function inString(quote: string): Escape {
  return (value, before) => {
    if ((/\\*$/.exec(before)?.[0].length ?? 0) % 2 === 1) {
      throw new XoError(
        'INVALID_MANIFEST',
        `The backslash at the end of \`${before}\` would change the answer after it.`,
        {
          hint: 'Write the backslash twice.',
        },
      );
    }
    const escaped = JSON.stringify(value).slice(1, -1);
    const unquoted = escaped.replace(/\\./g, (pair) => (pair === '\\"' ? '"' : pair));
    // A closing script tag would end the block in a component, even inside a string.
    return withoutSeparators(unquoted.replaceAll(quote, `\\${quote}`).replace(/<\/(?=script)/gi, '<\\/'));
  };
}

function inComment(value: string, before: string): string {
  const line = value.replace(/[\r\n\u2028\u2029]+/g, ' ').replace(/\*(?=\/|$)|<(?=\/script)/gi, '$& ');
  return before.endsWith('*') && /^(?:\/|$)/.test(line) ? ` ${line}` : line;
}

function inRegex(value: string): string {
  const escaped = value.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replaceAll('-', '\\x2d');
  return withoutSeparators(escaped.replaceAll('\n', '\\n').replaceAll('\r', '\\r')) || '(?:)';
}

function inCode(value: string): string {
  const name = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
  if (NUMBER.test(value) || new RegExp(String.raw`^${name}(?:\.${name})*$`, 'u').test(value)) return value;
  throw new XoError('INVALID_ANSWER', `${JSON.stringify(value)} goes into code, where it must be one name or number.`, {
    hint: "Give a name such as userCard. In the generator, put quotes around text ('{{name}}'), or use triple braces for code ({{{name}}}).",
  });
}

function withoutSeparators(text: string): string {
  return text.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}

function withEntities(value: string, special: RegExp): string {
  const named: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };
  return value.replace(special, (char) => `&${named[char] ?? `#${char.charCodeAt(0)}`};`);
}
