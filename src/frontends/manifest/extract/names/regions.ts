// Tells code from strings, prose and styles, so that a one-word name can be given the spelling that fits its place.
import { lex } from '../../../../formats/js/lexer';
import { parseLeniently, rangeOf } from '../../../../formats/js/parse';
import { isScriptFile, type ScriptBlock, scriptBlocksOf } from '../../../../formats/js/script-blocks';
import { dottedName, nodesIn } from '../../../../formats/js/syntax/nodes';
import type { Span } from '../../../../formats/text/splices';

/** `code` has camelCase names and `snake-code` snake_case ones. `plain` is a config file or a language that xo doesn't know. */
type Kind = 'code' | 'snake-code' | 'string' | 'prose' | 'css' | 'tag' | 'path' | 'snake-path' | 'plain';

export interface Region extends Span {
  kind: Kind;
}

const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const SNAKE_LANGUAGES = /\.(?:py|pyi|rb|rs|exs?|sql|tf|lua|c|h|cpp|hpp)$/i;
const CAMEL_LANGUAGES = /\.(?:go|java|kts?|swift|cs|php|dart|scala|graphql|gql|prisma|proto)$/i;
const MARKUP = /\.(?:vue|svelte|astro|html?|svg|xml|hbs|handlebars|ejs|njk|liquid|twig|erb)$/i;

/** Regions may nest. Of those that hold an offset, the last one counts. */
export function regionsOf(text: string, file: string): Region[] {
  const whole = { start: 0, end: text.length };
  const blocks = scriptBlocksOf(text, file) ?? [];
  const scripts = blocks.flatMap((block) => inScript(text, file, block));
  if (isScriptFile(file)) return scripts;
  if (MARKUP.test(file)) return [...inMarkup(text, whole, /\.(?:svelte|astro)$/i.test(file)), ...scripts];
  if (/\.(?:css|scss|sass|less|styl|pcss)$/i.test(file)) return inStyles(text, whole);
  if (/\.(?:mdx?|markdown|rst)$/i.test(file)) return inMarkdown(text);
  if (/\.txt$/i.test(file)) {
    const entries = matchesIn(text, whole, /^\S+$/gm).map(({ start, end }): Region => ({ start, end, kind: 'plain' }));
    return [{ ...whole, kind: 'prose' }, ...entries];
  }
  if (CAMEL_LANGUAGES.test(file)) return inRoughCode(text, whole);
  const isSnake = SNAKE_LANGUAGES.test(file);
  const comment = /\.(?:sql|lua)$/i.test(file) ? '--' : '#|//';
  const pieces = new RegExp(String.raw`"""[\s\S]*?"""|(?<!\w\w)(?:${QUOTED})|(?<!\S)(?:${comment})[ /].*`, 'g');
  return [{ ...whole, kind: isSnake ? 'snake-code' : 'plain' }, ...matchesIn(text, whole, pieces).map(stringOrComment)];
}

export function usesSnakeCase(file: string): boolean {
  return SNAKE_LANGUAGES.test(file) || /\.(?:go|dart)$/i.test(file);
}

function matchesIn(text: string, { start, end }: Span, pattern: RegExp): (Span & { match: RegExpExecArray })[] {
  return Array.from(text.slice(start, end).matchAll(pattern), (match) => {
    return { start: start + match.index, end: start + match.index + match[0].length, match };
  });
}

function stringOrComment({ start, end, match }: Span & { match: RegExpExecArray }): Region {
  return /^["']/.test(match[0]) ? { start: start + 1, end: end - 1, kind: 'string' } : { start, end, kind: 'prose' };
}

function inScript(text: string, file: string, block: ScriptBlock): Region[] {
  const { module } = parseLeniently(text, file, block);
  if (!module) return inRoughCode(text, block);
  const regions: Region[] = [{ start: block.start, end: block.end, kind: 'code' }];
  const tags = new Map<unknown, string>();
  for (const node of nodesIn(module.program)) {
    const { start, end } = rangeOf(node);
    if (node.type === 'TaggedTemplateExpression') {
      const tag = dottedName(node.tag) ?? text.slice(start, rangeOf(node.tag).end);
      for (const part of node.quasi.quasis) tags.set(part, tag);
    } else if (node.type === 'TemplateLiteral') {
      const language = languageOf(text.slice(start + 1, end));
      for (const part of node.quasis) if (language && !tags.has(part)) tags.set(part, language);
    } else if (node.type === 'TemplateElement') regions.push(...inTemplateText(text, { start, end }, tags.get(node)));
    else if (node.type === 'JSXText') regions.push({ start, end, kind: 'prose' });
    else if (node.type === 'JSXAttribute') regions.push({ ...rangeOf(node.name), kind: 'tag' });
    else if (node.type === 'JSXOpeningElement' || node.type === 'JSXClosingElement') {
      regions.push({ ...rangeOf(node.name), kind: 'tag' });
    } else if (/^(?:String|Directive|RegExp)Literal$/.test(node.type)) {
      const isSql = languageOf(text.slice(start + 1, end)) === 'sql';
      regions.push({ start: start + 1, end: end - 1, kind: isSql ? 'snake-code' : 'string' });
    }
  }
  return [...regions, ...(module.comments ?? []).map((comment): Region => ({ ...rangeOf(comment), kind: 'prose' }))];
}

/** The tag that a query would have, for one that has none. */
function languageOf(string: string): 'sql' | 'gql' | undefined {
  if (
    /^\s*(?:SELECT\s[\s\S]*\bFROM|INSERT INTO|UPDATE \S+\s+SET|DELETE FROM|(?:CREATE|ALTER|DROP) TABLE)\b/.test(string)
  )
    return 'sql';
  if (/^\s*(?:select \* from|insert into|update \S+ set|delete from \S+ where)\b/.test(string)) return 'sql';
  return /^\s*(?:#graphql|(?:query|mutation|subscription|fragment|type)\b[^\n$]*(?:\(.*\) )?\{)/.test(string)
    ? 'gql'
    : undefined;
}

function inTemplateText(text: string, span: Span, tag = ''): Region[] {
  if (/^(?:gql|graphql)$/.test(tag)) return [];
  if (/sql$/i.test(tag)) return [{ ...span, kind: 'snake-code' }];
  if (/^(?:css|styled|keyframes|createGlobalStyle)\b/.test(tag)) return inStyles(text, span);
  const isMarkup = /<\/?[a-z][\w-]*[\s>]/.test(text.slice(span.start, span.end));
  return isMarkup ? inMarkup(text, span, false) : [{ ...span, kind: 'string' }];
}

function inRoughCode(text: string, { start, end }: Span): Region[] {
  const inner = lex(text.slice(0, end), { start, end }).flatMap((token): Region[] => {
    if (token.kind === 'string') return [{ start: token.start + 1, end: token.end - 1, kind: 'string' }];
    const kind = token.kind === 'comment' ? 'prose' : token.key.startsWith('``') ? 'string' : undefined;
    return kind ? [{ start: token.start, end: token.end, kind }] : [];
  });
  return [{ start, end, kind: 'code' }, ...inner];
}

function inStyles(text: string, { start, end }: Span): Region[] {
  const pieces = new RegExp(String.raw`${QUOTED}|/\*[\s\S]*?\*/|(?<!\S)//.*`, 'g');
  const bindings = matchesIn(text, { start, end }, /v-bind\([^)]*\)/g).flatMap((span) => inRoughCode(text, span));
  return [{ start, end, kind: 'css' }, ...matchesIn(text, { start, end }, pieces).map(stringOrComment), ...bindings];
}

function inMarkup(text: string, span: Span, hasSingleBraces: boolean): Region[] {
  const regions: Region[] = [{ start: span.start, end: span.end, kind: 'prose' }];
  for (const tag of matchesIn(text, span, /<\/?[a-zA-Z](?:"[^"]*"|'[^']*'|=>|[^"'<>])*>/g)) {
    regions.push({ start: tag.start, end: tag.end, kind: 'tag' });
    for (const { end, match } of matchesIn(text, tag, /(?<=\s)([^\s="']+)=("[^"]*"|'[^']*')/g)) {
      const value = { start: end - (match[2]?.length ?? 0) + 1, end: end - 1 };
      const isCode = /^(?:[:@#[(*]|[vx]-|on[a-z]+$|ref$)/.test(match[1] ?? '');
      regions.push(...(isCode ? inRoughCode(text, value) : [{ ...value, kind: 'string' } as const]));
    }
  }
  const expressions = hasSingleBraces
    ? /\{(?:[^{}]|\{[^{}]*\})*\}/g
    : /\{\{[\s\S]*?\}\}|\{%.*?%\}|<%[\s\S]*?%>|@(?:if|else if|for|switch|case) \(.*\)/g;
  for (const expression of matchesIn(text, span, expressions)) regions.push(...inRoughCode(text, expression));
  for (const { start, end, match } of matchesIn(text, span, /(<(script|style)\b[^>]*>)[\s\S]*?(?=<\/\2)/g)) {
    const body = { start: start + (match[1]?.length ?? 0), end };
    regions.push(...(match[2] === 'style' ? inStyles(text, body) : inRoughCode(text, body)));
  }
  return regions;
}

function inMarkdown(text: string): Region[] {
  const whole = { start: 0, end: text.length };
  const code = /^```[\s\S]*?^```|`[^`\n]+`|^(?:import|export) .*|<[A-Z][^>\n]*>/gm;
  const regions: Region[] = [{ ...whole, kind: 'prose' }];
  for (const { start, end, match } of matchesIn(text, whole, code)) {
    const ticks = /^`*/.exec(match[0])?.[0].length ?? 0;
    const body = { start: start + ticks, end: end - ticks };
    // A command or a path is not JavaScript.
    const isPlain = /^```(?:sh|bash|console|shell|ya?ml)\b|^`(?:npm |pnpm |yarn |[^`'"<]*[/-]\w)/.test(match[0]);
    regions.push(...(isPlain ? [{ ...body, kind: 'plain' } as const] : inRoughCode(text, body)));
  }
  return regions;
}
