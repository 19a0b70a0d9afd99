// Turns the work into a generator's files, in memory.
import path from 'node:path';
import { type DecodedText, decode, encode } from '../../../base/encoding';
import type { JsonObject, JsonValue } from '../../../base/json';
import { lineEndingOf, withLineEnding } from '../../../base/lines';
import { isComponentFile, isScriptFile } from '../../../formats/js/script-blocks';
import { isBlank, splitLines, withLineFeeds } from '../../../formats/text/splices';
import { MANIFEST_FILE } from '../../../sources/search-paths';
import { mapStrings } from '../fields';
import { inferEdit } from './edits/infer';
import { EXPORT_LINE } from './edits/text';
import { type Surroundings, spansOfOldText, spansOfOtherCode } from './names/kept-spans';
import { hasName, Placeholders } from './names/placeholders';
import { usesSnakeCase } from './names/regions';
import type { Spelling } from './names/spellings';
import { holdsCredentials, isHarmless, isPrivateEnvFile, variablesIn } from './secrets';
import { fixedFolderOf, moduleOf, surroundingsOf } from './surroundings';
import type { Omission, Work, WorkFile } from './work';

export type Files = Map<string, { bytes: Buffer; canRun: boolean }>;

export interface GeneratorDraft {
  /** By their paths from the generator's folder. */
  files: Files;
  actions: JsonObject[];
  /** The files that the generator edits, as they were before the work. */
  before: Files;
  /** What a replay must give. For an edit that is only partly expressed, it is that part. */
  expected: Files;
  /** The files that come from edits, where the order and the layout may differ from the work's. */
  edited: Set<string>;
  omissions: Omission[];
  spellings: Spelling[];
  warnings: string[];
}

interface Request {
  root: string;
  name: string;
  generator: string;
  paths: string[];
}

export function draftGenerator(work: Work, request: Request): GeneratorDraft {
  const drafter = new Drafter(work, request);
  for (const file of work.files) drafter.add(file);
  return drafter.finish();
}

class Drafter {
  private readonly names: Placeholders;
  private readonly around: Surroundings;
  /** A folder of Python or Rust code is a module, whose name can't hold a dash. */
  private readonly hasSnakeFolders: boolean;
  private readonly templates: Files = new Map();
  /** New files that are the same for every name. */
  private readonly shared: Files = new Map();
  private readonly edits: JsonObject[] = [];
  private readonly before: Files = new Map();
  private readonly expected: Files = new Map();
  private readonly edited = new Set<string>();
  private readonly omissions: Omission[];
  private readonly warnings: string[] = [];

  constructor(
    private readonly work: Work,
    private readonly request: Request,
  ) {
    this.names = new Placeholders(request.name);
    this.around = surroundingsOf(work, request, this.names);
    const paths = work.files.map((file) => file.path);
    this.hasSnakeFolders =
      paths.some(usesSnakeCase) && !paths.some((file) => isScriptFile(file) || isComponentFile(file));
    this.omissions = [...work.omissions];
  }

  add(file: WorkFile): void {
    const [before, after] = [file.before && decode(file.before), decode(file.after)];
    if (after && isPrivateEnvFile(file.path)) this.addVariables(file, before?.text ?? '', after.text);
    else if ([before, after].some((one) => one && holdsCredentials(one.text, file.path))) {
      this.omit(file, 'it holds a private key or a token');
    } else if (!file.before) this.addNewFile(file, after);
    else if (before && after) this.addEdit(file, before.text, after);
    else this.omit(file, 'a binary file that changed');
  }

  finish(): GeneratorDraft {
    const files: Files = new Map();
    const actions = [
      ...this.folderAction('templates', this.templates, files, {}),
      ...this.folderAction('shared', this.shared, files, { skipIfExists: true }),
      ...this.edits,
    ];
    const { spellings, vars } = this.names.usage();
    const manifest = {
      name: this.request.generator,
      type: 'feature',
      description: `A new ${this.request.generator}`,
      prompts: [{ name: 'name', type: 'input', message: 'Name?', pattern: '^\\D' }],
      ...(Object.keys(vars).length > 0 && { vars }),
      actions,
    };
    files.set(MANIFEST_FILE, { bytes: Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`), canRun: false });
    const others = [...this.names.otherSpellings].join(', ');
    if (others) this.warnings.push(`No helper gives these spellings of the name, so they stay as they are: ${others}`);
    const omissions = this.omissions.toSorted((a, b) => a.path.localeCompare(b.path, 'en'));
    const { before, expected, edited, warnings } = this;
    return { files, actions, before, expected, edited, omissions, spellings, warnings };
  }

  private omit({ path }: WorkFile, reason: string): void {
    this.omissions.push({ path, reason });
  }

  private targetOf({ path: file, before }: WorkFile): string {
    return before
      ? file
      : this.names.inPath(file, fixedFolderOf(file, this.work, this.request, this.names).length, this.hasSnakeFolders);
  }

  private addAction(file: WorkFile, { type = '', ...fields }: JsonObject): void {
    const target = this.targetOf(file);
    this.edited.add(file.path);
    const written = mapStrings(inShortForm(fields), (text) => this.names.toTemplate(text)) as JsonObject;
    const isDefault = target === (type === 'package' ? 'package.json' : type === 'env' ? '.env' : undefined);
    this.edits.push({ type, ...(!isDefault && { target: this.names.toTemplate(target, 'path') }), ...written });
  }

  private addNewFile(file: WorkFile, decoded: DecodedText | undefined): void {
    const target = this.targetOf(file);
    const source = decoded?.text ?? '';
    const text = this.names.inText(source, file.path, () => spansOfOtherCode(source, file.path, this.around));
    this.expected.set(file.path, { bytes: file.after, canRun: file.canRun });
    this.warnOfMissingImports(file, text);
    if (hasName(text) && !hasName(target)) {
      // The first of many names creates a file of exports, and the others add to it.
      const lines = splitLines(text).filter((line) => !isBlank(line));
      const isPlainBarrel = lines.every((line) => EXPORT_LINE.test(line)) && decoded?.encoding === 'utf8';
      if (isPlainBarrel && !file.canRun) {
        this.addAction(file, { type: 'lines', lines });
        return;
      }
      this.warnings.push(
        `${file.path} has the name in its text but not in its path, so each run writes to that same file.`,
      );
    }
    const bytes = decoded ? encode({ ...decoded, text: this.names.toTemplate(text) }, file.path) : file.after;
    // The suffix keeps compilers and test runners away, and a run drops it.
    const suffix = decoded || target.endsWith('.hbs') ? '.hbs' : '';
    const folder = hasName(target) || hasName(text) ? this.templates : this.shared;
    folder.set(target + suffix, { bytes, canRun: file.canRun });
  }

  private warnOfMissingImports(file: WorkFile, text: string): void {
    for (const [from] of text.matchAll(/(?<=\b(?:from|import|require)[ (]{0,2}["'])\.[^"'?\n]+/g)) {
      const written = this.names.restore(from);
      const module = moduleOf(path.posix.join(path.posix.dirname(file.path), written));
      if (!hasName(from) || this.work.files.some((one) => moduleOf(one.path) === module)) continue;
      this.warnings.push(
        `${file.path} imports ${written}, which is not among the extracted files. That path changes with the name, so add the file or edit the template.`,
      );
    }
  }

  private addEdit(file: WorkFile, oldText: string, decoded: DecodedText): void {
    const [before, newText] = [withLineFeeds(oldText), withLineFeeds(decoded.text)];
    // git may store other line endings than it checks out.
    if (before === newText) return;
    const after = this.names.inText(newText, file.path, () => [
      ...spansOfOtherCode(newText, file.path, this.around),
      ...spansOfOldText(before, newText, (word) => this.names.isSpelling(word)),
    ]);
    const { actions, text, missedLines } = inferEdit({ file: file.path, before, after });
    if (missedLines.length > 0) this.omit(file, `the ${describeLines(missedLines)}`);
    else if (actions.length === 0) this.omit(file, 'only its layout changed');
    if (actions.length === 0) return;
    for (const action of actions) this.addAction(file, action);
    const asFile = (content: string): Buffer =>
      encode({ ...decoded, text: withLineEnding(content, lineEndingOf(decoded.text)) }, file.path);
    this.before.set(file.path, { bytes: asFile(before), canRun: file.canRun });
    const bytes = missedLines.length > 0 ? asFile(this.names.restore(text)) : file.after;
    this.expected.set(file.path, { bytes, canRun: file.canRun });
  }

  /** The file itself stays out of the test case, which starts without it. */
  private addVariables(file: WorkFile, oldText: string, newText: string): void {
    const [old, now] = [variablesIn(oldText), variablesIn(newText)];
    const changed = [...old].filter(([key, value]) => now.get(key) !== value).map(([key]) => key);
    if (changed.length > 0) this.omit(file, `changed or removed: ${changed.join(', ')}`);
    const added = [...now].filter(([key]) => !old.has(key));
    const withheld = added.filter(([key, value]) => !isHarmless(key, value, (word) => this.names.isSpelling(word)));
    const marked = (text: string): string => this.names.inText(text, file.path);
    for (const variable of added) {
      const value = withheld.includes(variable) ? '' : marked(variable[1]);
      this.addAction(file, { type: 'env', key: marked(variable[0]), value, overwrite: false });
    }
    const keys = withheld.map(([key]) => key).join(', ');
    if (keys) this.omit(file, `values that may be secret, so the generator leaves them empty: ${keys}`);
    else if (added.length + changed.length === 0 && withLineFeeds(oldText) !== withLineFeeds(newText)) {
      this.omit(file, 'lines that set no variable');
    }
  }

  /** One action for a folder of templates. Its target is the deepest folder that holds them all, whatever the name. */
  private folderAction(source: string, templates: Files, files: Files, fields: JsonObject): JsonObject[] {
    const paths = [...templates.keys()];
    if (paths.length === 0) return [];
    let target = path.posix.dirname(paths[0] ?? '');
    while (target !== '.' && (hasName(target) || !paths.every((file) => file.startsWith(`${target}/`)))) {
      target = path.posix.dirname(target);
    }
    for (const [file, content] of templates) {
      files.set(`${source}/${this.names.toTemplate(path.posix.relative(target, file), 'path')}`, content);
    }
    return [{ type: 'template', source, target: this.names.toTemplate(target, 'path'), ...fields }];
  }
}

/** As a person would write the fields: one item without its list, and a path with dots. */
function inShortForm(fields: JsonObject): JsonObject {
  const shorten = (field: string, value: JsonValue): JsonValue => {
    if (!Array.isArray(value)) return value;
    if (field === 'path')
      return value.every((key) => /^[\w$-]+$/.test(`${key}`) && !hasName(`${key}`)) ? value.join('.') : value;
    return value.length === 1 ? (value[0] ?? value) : value;
  };
  return Object.fromEntries(Object.entries(fields).map(([field, value]) => [field, shorten(field, value)]));
}

/** `changes at lines 3, 7-9`. */
function describeLines(lines: number[]): string {
  const all = new Set(lines);
  const ranges = [...all]
    .filter((line) => !all.has(line - 1))
    .map((first) => {
      let last = first;
      while (all.has(last + 1)) last++;
      return last > first ? `${first}-${last}` : `${first}`;
    });
  return `${all.size > 1 ? 'changes at lines' : 'change at line'} ${ranges.join(', ')}`;
}
