import { needsBlock } from './block-helpers';
import { findHelper } from './registry';
import { ESCAPE_HINT, type Template } from './template';

const LOOK_AHEAD = 200;
const BLOCK_TAG = /^\{\{~?(?:[#/]\s*([\w-]+)|#?>\s*\w|!--)/;
const HELPER_CALL = /^\{\{~?\s*([\w-]+)[ \t]+([\w"'(@[][^}\r\n]*)/;
const BARE_INDEX = /^\{\{[a-z_][\w.]*\.\d+\}\}/i;
const FOREIGN_SYNTAX = /[|$,+*<>!?&%]|==|[\s(]\.\w|\w\(/;

/** For braces that are not a tag: throws when they look like a slip in one, rather than like another language. */
export function rejectIfMalformed(template: Template, at: number): void {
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
  if (!helper || needsBlock(helper) || FOREIGN_SYNTAX.test(rest.replace(/"[^"]*"|'[^']*'/g, ''))) return undefined;
  return 'Close its quotes and parentheses, and end it with }}.';
}
