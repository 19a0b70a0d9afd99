// Stages a new workspace: an empty one, or a copy of a folder.
import path from 'node:path';
import { XoError } from '../../../base/errors';
import type { JsonObject } from '../../../base/json';
import { isSystemFile } from '../../../base/paths';
import { listed } from '../../../base/words';
import { isWorkspaceRoot, readPackage } from '../../../project/workspaces';
import { type Entry, masked, namesIn, readEntry } from '../../../tree/entry';
import { locateTarget } from '../../../tree/path-guard';
import { Tree } from '../../../tree/tree';

const SCRIPTS = ['dev', 'build', 'test', 'lint'];
const NOT_COPIED = /(^|\/)(node_modules|\.git|\.xo)$/i;
/** What a folder may hold and still count as free: a new repository's first files. */
const HARMLESS = /^(\..*|docs|LICENSE.*|mkdocs\.yml|.*\.(log|iml))$/;

interface NewWorkspace {
  name: string;
  /** Absolute. */
  folder: string;
  /** What to copy, by path from the folder. Without it the workspace is empty. */
  copy?: WorkspaceCopy | undefined;
  /** Other workspaces to depend on, by section of package.json. */
  dependencies: Record<string, string[]>;
  /** The version range for those. */
  range: string;
}

export interface WorkspaceCopy {
  entries: Map<string, Entry>;
  manifest: JsonObject;
}

/** Reads a package that is to be copied. `label` is what messages call it. */
export function readWorkspace(folder: string, label: string): WorkspaceCopy {
  const entries = new Map<string, Entry>();
  const visit = (inner: string): void => {
    for (const name of namesIn(path.join(folder, inner))) {
      const file = path.posix.join(inner, name);
      const entry = NOT_COPIED.test(file) ? undefined : readEntry(path.join(folder, file));
      if (entry) entries.set(file, entry);
      if (entry?.kind === 'folder') visit(file);
    }
  };
  if (readEntry(folder)?.kind === 'folder') visit('');
  const tree = new Tree(folder);
  const refusal = (problem: string): XoError =>
    new XoError('SOURCE_NOT_FOUND', `${label} ${problem}.`, { hint: "Give --copy one package's name or URL." });
  if (entries.get('package.json')?.kind !== 'file') throw refusal('has no package.json');
  if (isWorkspaceRoot(tree, folder)) throw refusal('is the root of a monorepo, not a package');
  return { entries, manifest: readPackage(tree) };
}

/** Why a workspace can't be made in `folder`, if it can't. */
export function folderProblem(folder: string): string | undefined {
  const tree = new Tree(path.parse(folder).root);
  const entry = tree.entry(folder);
  if (entry && entry.kind !== 'folder') return 'is a file';
  const names = tree.children(folder).filter((name) => !HARMLESS.test(name) && !isSystemFile(name));
  return names.length > 0 ? `is not empty: it has ${names.slice(0, 3).join(', ')}` : undefined;
}

export function stageWorkspace(tree: Tree, { name, folder, copy, dependencies, range }: NewWorkspace): void {
  const scripts = Object.fromEntries(SCRIPTS.map((script) => [script, `echo 'Add ${script} script here'`]));
  const manifest: JsonObject = copy ? { ...copy.manifest, name } : { name, version: '0.0.0', private: true, scripts };
  for (const [section, names] of Object.entries(dependencies)) {
    const versions = { ...(manifest[section] as JsonObject | undefined) };
    for (const one of names) versions[one] ??= range;
    if (names.length > 0) manifest[section] = versions;
  }
  const entries = new Map(copy?.entries);
  const put = (file: string, text: string): void => {
    const copied = entries.get(file);
    const mode = copied?.kind === 'file' ? copied.mode : masked(0o666);
    entries.set(file, { kind: 'file', content: Buffer.from(text), mode });
  };
  // As in Turborepo, only a copy ends in a line break.
  put('package.json', JSON.stringify(manifest, null, 2) + (copy ? '\n' : ''));
  if (!copy) put('README.md', `# \`${name}\``);

  const top = locateTarget(tree, folder);
  const inTheWay: string[] = [];
  for (const [file, entry] of entries) {
    const target = path.posix.join(top, file);
    if (entry.kind !== 'link') locateTarget(tree, target);
    const existing = tree.entryNoFollow(target);
    if (existing && (existing.kind !== 'folder' || entry.kind !== 'folder')) inTheWay.push(target);
    else if (!existing && inTheWay.length === 0) tree.set(target, entry);
  }
  if (inTheWay.length === 0) return;
  throw new XoError('FILES_IN_THE_WAY', `The new workspace would replace:${listed(inTheWay)}`, {
    hint: 'Move those files away, or give another --destination.',
  });
}
