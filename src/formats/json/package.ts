import type { Node } from 'jsonc-parser';
import { XoError } from '../../base/errors';
import { lineAt } from '../../base/lines';
import type { EditUnit, TextEdit } from '../edit';
import { applySplices, isBlank, type Splice } from '../text/splices';
import { mergeJson, removeJsonKeys } from './edit';
import { nestedAt } from './exact';
import { canBeFollowed, findCommand, withJoiner } from './script-parts';
import { membersOf, nodeAt, parseTree, sourceOf } from './tree';
import { JsonWriter } from './writer';

interface PackageChanges {
  dependencies?: Record<string, string> | undefined;
  devDependencies?: Record<string, string> | undefined;
  scripts?: Record<string, string> | undefined;
  /** What to do with a script that is there. The default is `keep`. */
  existing?: 'keep' | 'before' | 'after' | 'replace';
}

/** A dependency or a script. */
interface Entry {
  section: string;
  name: string;
  value: string;
}

type Warn = (problem: string) => void;

export const DEPENDENCY_SECTIONS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

const entryOfUnit = new WeakMap<EditUnit, Entry>();

/** Adds dependencies and scripts to a package.json. */
export function packageEdit(changes: PackageChanges, file: string): TextEdit {
  const editor = new PackageEditor(file, changes.existing ?? 'keep');
  const sections = (['dependencies', 'devDependencies', 'scripts'] as const).map((section) => ({
    section,
    entries: Object.entries(changes[section] ?? {})
      .filter(([name]) => section !== 'devDependencies' || !Object.hasOwn(changes.dependencies ?? {}, name))
      .map(([name, value]): Entry => ({ section, name, value })),
  }));
  return {
    apply: (text = '', warn, isNewFile) =>
      sections
        .flatMap(({ entries }) => entries)
        .reduce(
          (current, entry) =>
            editor.add(current, entry, isNewFile && changes.existing === 'replace' ? undefined : warn),
          text,
        ),
    units: () =>
      sections.flatMap(({ section, entries }) =>
        entries.length === 0 ? [] : [editor.sectionUnit(section, entries), ...entries.map((one) => editor.unit(one))],
      ),
  };
}

class PackageEditor {
  private last: { text: string; root: Node } | undefined;

  constructor(
    private readonly file: string,
    private readonly existing: NonNullable<PackageChanges['existing']>,
  ) {}

  add(text: string, entry: Entry, warn?: Warn): string {
    if (entry.section === 'scripts') return this.addScript(text, entry, warn);
    if (this.hasPackage(text, entry.name)) return text;
    const section = this.sectionFor(text, entry);
    if (!section) return this.set(text, entry);
    const names = (section.children ?? []).map((property): string => property.children?.[0]?.value);
    const writer = new JsonWriter(text, this.rootOf(text));
    writer.addBefore(section, sortedIndex(names, entry.name), [entry.name, entry.value]);
    return writer.result();
  }

  sectionUnit(section: string, entries: Entry[]): EditUnit {
    const find: EditUnit['find'] = (text) => {
      const node = this.nodeAt(text, [section]);
      if (node) return node.type === 'object' ? 'here' : 'other';
      // A section is not needed for packages that other sections have.
      return section !== 'scripts' && entries.every(({ name }) => this.hasPackage(text, name)) ? 'here' : 'gone';
    };
    return {
      slot: `package section ${section}`,
      value: '',
      label: `"${section}"`,
      find,
      add: (text = '') =>
        find(text) === 'gone'
          ? mergeJson(text, { merge: { [section]: {} }, deep: true, arrays: 'replace' }, this.file)
          : text,
      remove: (text) => {
        const node = this.nodeAt(text, [section]);
        return node && /^\{\s*\}$/.test(sourceOf(text, node)) ? removeJsonKeys(text, [[section]]) : text;
      },
      replaceWith: (text, next) => next.add(text),
    };
  }

  unit(entry: Entry): EditUnit {
    const { section, name, value } = entry;
    const isScript = section === 'scripts';
    const unit: EditUnit = {
      slot: `package ${isScript ? 'script' : 'dependency'} ${name}`,
      value: isScript ? value : `${section} ${value}`,
      label: isScript ? `the script "${name}"` : `the package ${name}`,
      find: (text) => this.find(text, entry),
      add: (text = '') => this.add(text, entry),
      remove: (text) => this.remove(text, entry),
      replaceWith: (text, next) => {
        const other = entryOfUnit.get(next);
        const node = this.nodeAt(text, [section, name]);
        if (!node || this.find(text, entry) !== 'here') return undefined;
        if (other?.section !== section || other.name !== name) return next.add(this.remove(text, entry));
        const span = isScript ? findCommand(node.value, value) : undefined;
        if (!span) return this.set(text, other);
        const rest = applySplices(node.value, [{ ...withJoiner(node.value, span), insert: '' }]);
        if (findCommand(rest, other.value)) return this.remove(text, entry);
        return spliceString(text, node, { ...span, insert: other.value });
      },
      previous: (text) => {
        const node = this.nodeAt(text, [section, name]);
        return node?.type === 'string' && this.find(text, entry) === 'other' ? node.value : undefined;
      },
      restore: (text, previous) => unit.replaceWith(text, this.unit({ ...entry, value: previous })),
    };
    entryOfUnit.set(unit, entry);
    return unit;
  }

  private find(text: string, { section, name, value }: Entry): 'here' | 'other' | 'gone' {
    const node = this.nodeAt(text, [section, name]);
    if (node?.value === value) return 'here';
    if (section !== 'scripts') return this.hasPackage(text, name) ? 'other' : 'gone';
    if (node?.type !== 'string') return node ? 'other' : 'gone';
    if (findCommand(node.value, value)) return 'here';
    return this.existing === 'before' || this.existing === 'after' ? 'gone' : 'other';
  }

  private remove(text: string, entry: Entry): string {
    const path = [entry.section, entry.name];
    const node = this.nodeAt(text, path);
    if (!node) return text;
    const command = entry.section === 'scripts' ? findCommand(node.value, entry.value) : undefined;
    const splice = command && { ...withJoiner(node.value, command), insert: '' };
    const isAll = !splice || isBlank(applySplices(node.value, [splice]));
    return isAll ? removeJsonKeys(text, [path]) : spliceString(text, node, splice);
  }

  private addScript(text: string, entry: Entry, warn?: Warn): string {
    const { name, value } = entry;
    const node = membersOf(this.sectionFor(text, entry)).get(name);
    if (node?.value === value) return text;
    if (!node || (node.type === 'string' && isBlank(node.value))) return this.set(text, entry);
    if (this.existing === 'replace') {
      warn?.(`${this.file}: your script "${name}" is replaced.`);
      return this.set(text, entry);
    }
    if (isBlank(value) || (node.type === 'string' && findCommand(node.value, value))) return text;
    if (this.existing === 'keep') {
      warn?.(`${this.file}: your script "${name}" is kept. The generator's is: ${value}`);
      return text;
    }
    const isAfter = this.existing === 'after';
    if (node.type !== 'string' || !canBeFollowed(isAfter ? node.value : value)) {
      throw new XoError('ACTION_FAILED', `The script "${name}" can't be joined with "&&".`, {
        place: `${this.file}:${lineAt(text, node.offset)}`,
        hint: `Make it run this ${isAfter ? 'last' : 'first'}, by hand, then try again: ${value}`,
      });
    }
    const at = isAfter ? node.value.length : 0;
    return spliceString(text, node, { start: at, end: at, insert: isAfter ? ` && ${value}` : `${value} && ` });
  }

  private set(text: string, { section, name, value }: Entry): string {
    return mergeJson(text, { merge: nestedAt([section, name], value), deep: true, arrays: 'replace' }, this.file);
  }

  private sectionFor(text: string, { section, name, value }: Entry): Node | undefined {
    const node = this.nodeAt(text, [section]);
    if (!node || node.type === 'object') return node;
    throw new XoError('INVALID_TARGET', `"${section}" is not an object, so nothing can be added to it.`, {
      place: `${this.file}:${lineAt(text, node.offset)}`,
      hint: `Change it by hand to "${section}": { ${JSON.stringify(name)}: ${JSON.stringify(value)} }, then try again.`,
    });
  }

  private hasPackage(text: string, name: string): boolean {
    return DEPENDENCY_SECTIONS.some((section) => this.nodeAt(text, [section, name]));
  }

  private nodeAt(text: string, path: string[]): Node | undefined {
    return isBlank(text) ? undefined : nodeAt(this.rootOf(text), path);
  }

  private rootOf(text: string): Node {
    if (this.last?.text !== text) this.last = { text, root: parseTree(text, this.file) };
    return this.last.root;
  }
}

/** npm sorts names by the rules of English, and pnpm and Yarn by character code. The file shows which it follows. */
function sortedIndex(names: string[], name: string): number {
  const byLocale = (a: string, b: string): boolean => a.localeCompare(b, 'en') > 0;
  const byCode = (a: string, b: string): boolean => a > b;
  const isSorted = (isAfter: typeof byCode): boolean => !names.some((one, at) => isAfter(names[at - 1] ?? one, one));
  const isAfter = isSorted(byCode) && !isSorted(byLocale) ? byCode : byLocale;
  const index = names.findIndex((other) => isAfter(other, name));
  return index < 0 ? names.length : index;
}

/** Changes a part of a string, whose other characters keep their escapes. The offsets count in the string's value. */
function spliceString(text: string, node: Node, { start, end, insert }: Splice): string {
  const characters =
    sourceOf(text, node)
      .slice(1)
      .match(/\\u.{4}|\\.|./gs) ?? [];
  const offsetOf = (index: number): number => node.offset + 1 + characters.slice(0, index).join('').length;
  return applySplices(text, [
    { start: offsetOf(start), end: offsetOf(end), insert: JSON.stringify(insert).slice(1, -1) },
  ]);
}
