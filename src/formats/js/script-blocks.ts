import { matchAt, type Span } from '../text/splices';

type ScriptLanguage = 'js' | 'jsx' | 'ts' | 'tsx';

/** A run of JavaScript or TypeScript in a file. `start` and `end` enclose the code, without its tags or fences. */
export interface ScriptBlock extends Span {
  language: ScriptLanguage;
  /**
   * `file` is a whole file. `instance` runs for each component: Vue's `<script setup>`, Svelte's plain `<script>` and
   * Astro's front matter. `module` runs once: Vue's plain `<script>` and Svelte's `<script module>`.
   */
  kind: 'file' | 'instance' | 'module';
}

const ATTRIBUTES = `((?:"[^"]*"|'[^']*'|[^"'>])*)`;
const COMMENT_OR_TAG = String.raw`<!--[\s\S]*?-->|<([a-zA-Z][\w:-]*)(?=[\s/>])${ATTRIBUTES}>`;
const COMMENT_OR_SVELTE_BLOCK = String.raw`<!--[\s\S]*?-->|<(script|style|svelte:head)(?=[\s/>])${ATTRIBUTES}>`;
const NODE_SHEBANG = /^#!.*\b(?:node|bun|deno|tsx|zx)\b/;
const LANGUAGES: Record<string, ScriptLanguage> = { ts: 'ts', typescript: 'ts', tsx: 'tsx', jsx: 'jsx', js: 'js' };

export function isScriptFile(file: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(file);
}

export function isComponentFile(file: string): boolean {
  return /\.(?:vue|svelte|astro)$/i.test(file);
}

/** The code in a file, in order. Undefined for a file in another language; empty for a component with no script. */
export function scriptBlocksOf(text: string, file: string): ScriptBlock[] | undefined {
  if (isScriptFile(file) || /\.es6?$/i.test(file) || NODE_SHEBANG.test(text)) {
    const language = LANGUAGES[/[jt]sx?$/i.exec(file)?.[0].toLowerCase() ?? ''] ?? 'js';
    return [{ start: 0, end: text.length, language, kind: 'file' }];
  }
  if (!isComponentFile(file)) return undefined;
  return /\.astro$/i.test(file) ? frontMatterOf(text) : scriptTagsOf(text, /\.vue$/i.test(file));
}

function frontMatterOf(text: string): ScriptBlock[] {
  const start = matchAt(/(?:\s|<!--[\s\S]*?-->)*---/y, text, 0).length;
  const length = start === 0 ? -1 : text.slice(start).search(/(?<=[\r\n])[ \t]*---[ \t]*$/m);
  return length < 0 ? [] : [{ start, end: start + length, language: 'ts', kind: 'instance' }];
}

function scriptTagsOf(text: string, isVue: boolean): ScriptBlock[] {
  const blocks: ScriptBlock[] = [];
  const tags = new RegExp(isVue ? COMMENT_OR_TAG : COMMENT_OR_SVELTE_BLOCK, 'g');
  for (let tag = tags.exec(text); tag; tag = tags.exec(text)) {
    const [whole, name, attributes = ''] = tag;
    if (!name || attributes.endsWith('/')) continue;
    const start = tag.index + whole.length;
    const end = closingTagAt(text, name, start);
    if (end === undefined) continue;
    tags.lastIndex = end;
    if (name !== 'script') continue;
    const values = attributesOf(attributes);
    const lang = values.get('lang') ?? 'js';
    const language = Object.hasOwn(LANGUAGES, lang) ? LANGUAGES[lang] : undefined;
    const isData = !/^module$|script$/.test(values.get('type') ?? 'module');
    if (!language || isData || values.has('src')) continue;
    const isModule = isVue ? !values.has('setup') : values.has('module') || values.get('context') === 'module';
    blocks.push({ start, end, language, kind: isModule ? 'module' : 'instance' });
  }
  return blocks;
}

/** Only `<template>` holds others of its own name. */
function closingTagAt(text: string, name: string, from: number): number | undefined {
  const opening = name === 'template' ? String.raw`|<!--[\s\S]*?-->|<template(?=[\s/>])${ATTRIBUTES}>` : '';
  const tags = new RegExp(String.raw`</${name}\s*>${opening}`, 'g');
  tags.lastIndex = from;
  for (let depth = 1, tag = tags.exec(text); tag; tag = tags.exec(text)) {
    if (tag[0].startsWith('</')) depth--;
    else if (!tag[0].startsWith('<!') && !tag[0].endsWith('/>')) depth++;
    if (depth === 0) return tag.index;
  }
  return undefined;
}

function attributesOf(source: string): Map<string, string> {
  const matches = source.matchAll(/([^\s=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g);
  return new Map(Array.from(matches, ([, name = '', double, single, bare]) => [name, double ?? single ?? bare ?? '']));
}
