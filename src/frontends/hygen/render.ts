// Turns template files into their rendered front matter and body.
import fs from 'node:fs';
import path from 'node:path';
import type { Options } from 'ejs';
import { type DecodedText, decode } from '../../base/encoding';
import { messageOf, systemCode, XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { checkRenderedSize } from '../../base/limits';
import { shownPath } from '../../base/paths';
import { escapeRegex } from '../../base/regex';
import { didYouMean } from '../../base/suggest';
import type { Project } from './config';
import { renderQuickly, renderWithLines } from './ejs';
import type { Locals } from './flags';

export interface Template {
  file: string;
  attributes: Locals;
  body: string;
  /** The line of the file on which the body starts. */
  bodyLine: number;
  encoding: Extract<DecodedText['encoding'], 'utf8' | 'single-byte'>;
}

/** These are paths, commands and messages, where `&amp;` for `&` is never wanted. */
const UNESCAPED_KEYS = ['to', 'from', 'sh', 'echo', 'message'];
const EJS_TAG = /<%|%>/;

export function readTemplate(file: string): Template {
  try {
    const bytes = fs.readFileSync(file);
    const text = bytes.toString();
    const other = text.includes('\ufffd') ? decode(bytes) : undefined;
    const isSingleByte = other?.encoding === 'single-byte';
    const template = parseTemplate(file, isSingleByte ? other.text : text);
    if (isSingleByte) return { ...template, encoding: 'single-byte' };
    // A picture that `from` copies may hold `<%` by chance.
    return template.body === text && !decode(bytes) ? { ...template, body: '' } : template;
  } catch (error) {
    if (systemCode(error) === 'EISDIR') {
      throw new XoError('INVALID_TEMPLATE', 'This is a link to a folder, so it is no template.', {
        place: shownPath(file),
        hint: 'Link to each of its files instead, or list it in a .hygenignore.',
      });
    }
    if ((error as Error).name !== 'YAMLException') throw error;
    const { reason, mark } = error as { reason: string; mark?: { line: number } };
    throw new XoError('INVALID_TEMPLATE', `The front matter is not valid YAML: ${reason}.`, {
      place: `${shownPath(file)}:${(mark?.line ?? 0) + 2}`,
      hint: 'It is read as YAML before it is rendered. Put quotes around a value that holds ": " or starts with a symbol.',
    });
  }
}

function parseTemplate(file: string, text: string): Template {
  const { attributes, body, bodyBegin } = load.frontMatter()<Locals>(text, { allowUnsafe: true });
  return { file, attributes, body, bodyLine: bodyBegin, encoding: 'utf8' };
}

/** The `h` that hooks and templates share. */
export function createHelpers(): Locals {
  const inflection = Object.assign(load.inflection(), { undasherize });
  return { capitalize, inflection, changeCase: load.changeCase3(), path };
}

function capitalize(value: unknown): string {
  return String(value).replace(/^./s, (first) => first.toUpperCase());
}

function undasherize(text: string): string {
  return text.replace(/([^-_])([^-_]*)|[-_]/g, (_, first = '', rest = '') => first.toUpperCase() + rest.toLowerCase());
}

export class Renderer {
  private readonly names: Locals;
  private readonly options: Options;
  private readonly hasOwnSyntax: boolean;

  /** `args` are the locals that the command line and the hook give. */
  constructor(
    private readonly project: Project,
    private readonly args: Locals,
    private readonly helpers: Locals,
    templates: Template[],
  ) {
    const defaults = project.config.localsDefaults ?? {};
    const all: Locals = { name: 'unnamed', ...defaults, ...args };
    this.names = namesFrom(all.name);
    // EJS takes its options from the locals, but a local called `delimiter` may as well be that of a CSV file.
    const delimiter = (isDelimiterOf(templates, all.delimiter) ? all : (defaults as Options)).delimiter as string;
    const rmWhitespace = Boolean(all.rmWhitespace);
    const besideFilename = typeof all.filename === 'string' ? [path.dirname(all.filename)] : [];
    const views = [...besideFilename, String(args.templates), '.'].map((folder) => path.resolve(project.start, folder));
    this.options = { delimiter, rmWhitespace, views };
    this.hasOwnSyntax = Boolean(delimiter || rmWhitespace);
  }

  render(template: Template): Template {
    const entries = Object.entries(template.attributes).map(([key, value]) => [
      key,
      typeof value === 'string' ? this.renderText(value, this.args, template, key) : value,
    ]);
    const attributes: Locals = Object.fromEntries(entries);
    this.refuseEmptyStart(template, attributes);
    const body = this.renderText(template.body, { ...this.args, attributes }, template);
    checkRenderedSize(body.length);
    return { ...template, attributes, body };
  }

  /** With no `base`, `<%= locals.base %>/x` would lead to the top of the disk. */
  private refuseEmptyStart(template: Template, { to, skip_if: skipIf }: Locals): void {
    if (!String(to).startsWith('/') || skipIf === 'true') return;
    const tag = /^<%[=-](?:(?!%>).)*%>(?=\/)/.exec(String(template.attributes.to))?.[0];
    if (!tag || this.renderText(tag, this.args, template, 'to') !== '') return;
    throw new XoError('INVALID_TARGET', `${tag} has no value, which would make "to" the absolute path ${to}.`, {
      place: shownPath(template.file),
      hint: "Give it a value, or a default such as '.' in the template.",
    });
  }

  /** `key` is undefined for the body. Each text gets a fresh copy of the locals, since it may assign to them. */
  private renderText(text: string, args: Locals, template: Template, key?: string): string {
    if (!this.hasOwnSyntax && !EJS_TAG.test(text)) return text;
    const options = { ...this.options, filename: template.file };
    if (key !== undefined && UNESCAPED_KEYS.includes(key)) options.escape = (value) => String(value ?? '');
    // These variables exist only where EJS counts lines.
    const render = /\b__(filename|lines?)\b/.test(text) ? renderWithLines : renderQuickly;
    let locals: Locals = {};
    try {
      locals = this.localsFrom(args);
      return render(text, locals, options);
    } catch (error) {
      const located = thrownBy(() => renderWithLines(text, this.localsFrom(args), options));
      throw renderError(located ?? error, template, key, locals);
    }
  }

  private localsFrom(args: Locals): Locals {
    const { config } = this.project;
    const own = typeof config.helpers === 'function' ? config.helpers(args, config) : config.helpers;
    const h = { ...this.helpers, ...own };
    return Object.assign({}, this.names, config.localsDefaults, args, { name: this.names.name, h });
  }
}

function thrownBy(work: () => unknown): unknown {
  try {
    work();
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Whether a template has a tag that prints, written with this delimiter, as in `<?= name ?>`. */
function isDelimiterOf(templates: Template[], delimiter: unknown): boolean {
  if (typeof delimiter !== 'string' || delimiter === '') return false;
  const tag = new RegExp(`<${escapeRegex(delimiter)}[=-].*${escapeRegex(delimiter)}>`, 's');
  return templates.some(({ attributes, body }) => tag.test(body) || tag.test(JSON.stringify(attributes)));
}

function namesFrom(given: unknown): Locals {
  if (typeof given !== 'string' && typeof given !== 'number') {
    throw new XoError('INVALID_ANSWER', `The name must be one piece of text, but it is ${JSON.stringify(given)}.`, {
      hint: 'Give it once, as in: --name sidebar',
    });
  }
  const name = String(given);
  const names = load.inflection().pluralize(name);
  return { name, Name: capitalize(name), names, Names: capitalize(names) };
}

function renderError(error: unknown, { file, bodyLine }: Template, key: string | undefined, locals: Locals): XoError {
  // EJS puts `file:line` and an excerpt in front of the message, once for each level of `include`.
  const places = [...messageOf(error).matchAll(/^(.*):(\d+)\n(?:(?: >> | {4})\d+\| [^\n]*\n)+\n/gm)];
  const [outer, inner] = [places[0], places.at(-1)];
  const problem = messageOf(error)
    .slice(inner ? inner.index + inner[0].length : 0)
    .replace(/ in .* while compiling ejs\n.*/s, '');
  const line = outer && key === undefined ? `:${bodyLine + Number(outer[2]) - 1}` : '';
  const included = inner && inner !== outer ? `: ${shownPath(inner[1] ?? '')}:${inner[2]}` : '';
  const place = `${shownPath(file)}${line}${key === undefined ? '' : `: "${key}"`}${included}`;
  const [, unknown] = /^(\S+) is not defined$/.exec(problem) ?? [];
  const hint = unknown
    ? `${didYouMean(unknown, Object.keys(locals))}Give it with --${unknown} <value>, or write locals.${unknown} if it is optional.`
    : 'Fix the template, then try again.';
  return new XoError('INVALID_TEMPLATE', problem, { place, hint, cause: error });
}
