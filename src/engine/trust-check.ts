import { XoError } from '../base/errors';
import { LIMITS } from '../base/limits';
import { listed } from '../base/words';
import { bytesOf, type Entry, isDigest, sameContent, sizeOf } from '../tree/entry';
import { textOf } from '../tree/text-files';
import type { ConsentItem } from './consent';
import { type EditEffect, handleEffect, type Step, withEdit, withExistingTarget } from './effects';
import { RiskyFiles, runsByItself } from './risky-files';
import type { RunContext } from './run-context';

/** Stands for a file that is too large to read. No parser accepts it, so a config of that size needs consent. */
const UNREADABLE = '{ "prettier": [';

/** What the steps of a fetched generator need consent for, as far as that is known before they are executed. */
export async function consentItemsOf(steps: Step[], context: RunContext): Promise<ConsentItem[]> {
  const { run, secrets } = context;
  const { tree } = run;
  const risky = riskyFilesOf(context);
  const writing = (target: string, textAfter: (before: string | undefined) => string): ConsentItem[] => {
    const file = tree.locate(target);
    const byPath = risky.reasonByPath(file);
    if (byPath || !risky.readsContentOf(file)) return itemFor(file, byPath);
    const before = textIn(tree.entry(file));
    return itemFor(file, risky.reasonByContent(file, before, textAfter(before)));
  };
  const itemsOf = (step: Step): ConsentItem[] => {
    if (step.effect.kind === 'error') return [];
    return handleEffect<ConsentItem[]>(step, {
      program: ({ summary, script }) => [{ summary: secrets.hide(`${step.type}: ${summary}`), script }],
      files: ({ files, ifExists }) =>
        files.flatMap(({ target, content }) => {
          const existing = tree.entry(target);
          if (
            !content ||
            (existing?.kind === 'file' && (ifExists === 'keep' || sameContent(existing.content, content)))
          )
            return [];
          return writing(target, () => textIn({ kind: 'file', mode: 0, content }) ?? '');
        }),
      edit: (listed) => {
        const edit = withExistingTarget(listed, (target) => tree.exists(target));
        // An earlier step may yet make another file of the list.
        if (edit.targets.length > 1 && !tree.exists(edit.target)) return [];
        return writing(edit.target, (before) => afterEdit(before, edit));
      },
      delete: ({ target }) => {
        const file = tree.locateNoFollow(target);
        // Another check refuses to delete the root, or what is outside it.
        const isDeleted = !/^(\.\.(\/|$)|$)/.test(file) && tree.entryNoFollow(file);
        return itemFor(file, isDeleted ? risky.reasonAgainstDeleting(file) : undefined, 'delete');
      },
      call: () => [],
    });
  };
  const items: ConsentItem[][] = [];
  for (const step of steps) {
    await context.allowInterrupt();
    items.push(itemsOf(step));
  }
  return items.flat();
}

function afterEdit(before: string | undefined, edit: EditEffect): string {
  try {
    return before === undefined ? (edit.apply(before, () => undefined) ?? '') : withEdit(before, edit);
  } catch (error) {
    // The edit may depend on an earlier step. What it does in the end is checked once it is staged.
    if (error instanceof XoError) return before ?? '';
    throw error;
  }
}

/** Gets consent for the code that fetched generators have staged. Call it before anything is written to disk. */
export async function confirmStagedCode(context: RunContext): Promise<void> {
  if (context.consent.isGiven) return;
  const risky = riskyFilesOf(context);
  for (const [source, files] of changedByUntrusted(context)) {
    await context.consent.confirm(source, consentItemsFor(files, risky));
  }
}

/** Taking a fetched generator's edits out needs consent only if what is left makes xo load more code. */
export async function confirmStagedRemoval(context: RunContext): Promise<void> {
  if (context.consent.isGiven) return;
  const risky = riskyFilesOf(context);
  for (const [source, files] of changedByUntrusted(context)) {
    const items = files.flatMap(({ file, before, after = '' }) =>
      itemFor(file, risky.reasonByContent(file, before, after)),
    );
    await context.consent.confirm(source, items);
  }
}

export function consentItemsFor(files: ChangedFile[], risky: RiskyFiles): ConsentItem[] {
  return files.flatMap((one) => itemFor(one.file, reasonOf(one, risky)));
}

/** Points out the files from fetched generators that something runs without being asked to. */
export function warnOfRiskyFiles(context: RunContext): void {
  // In a real run, the person has just been asked about those that xo runs, or has given --trust.
  const risky = context.run.dryRun ? riskyFilesOf(context) : undefined;
  for (const [source, files] of changedByUntrusted(context)) {
    const warning = riskyFilesWarning(source, files, risky);
    if (warning) context.host.warn(warning);
  }
}

/** With `risky`, it also names the files that xo itself would run. */
export function riskyFilesWarning(source: string, files: ChangedFile[], risky?: RiskyFiles): string | undefined {
  const lines = files.flatMap((one) => {
    const reason = (risky && reasonOf(one, risky)) || runsByItself(one.file, one.before, one.after);
    return reason ? `${one.file}: ${reason}` : [];
  });
  return lines.length > 0 ? `${source} writes files that can run by themselves. Read them:${listed(lines)}` : undefined;
}

interface ChangedFile {
  file: string;
  before: string | undefined;
  after: string | undefined;
}

/** A file that xo takes for binary is read too, since a null byte in a comment does not stop every parser. */
export function textIn(entry: Entry | undefined): string | undefined {
  if (entry?.kind !== 'file' || isDigest(entry.content)) return undefined;
  if (sizeOf(entry.content) > LIMITS.textBytes) return UNREADABLE;
  return textOf(entry.content)?.text ?? bytesOf(entry.content).toString();
}

function changedByUntrusted({ written, run }: RunContext): Map<string, ChangedFile[]> {
  const bySource = new Map<string, ChangedFile[]>();
  for (const { file, untrusted, original } of written.byUntrusted()) {
    if (untrusted === undefined || !run.tree.exists(file)) continue;
    const after = textIn(run.tree.entry(file));
    if (after !== undefined && after === original) continue;
    if (!bySource.has(untrusted)) bySource.set(untrusted, []);
    bySource.get(untrusted)?.push({ file, before: original, after });
  }
  return bySource;
}

function reasonOf({ file, before, after = '' }: ChangedFile, risky: RiskyFiles): string | undefined {
  return risky.reasonByPath(file) ?? risky.reasonByContent(file, before, after);
}

function itemFor(file: string, reason: string | undefined, verb = 'write'): ConsentItem[] {
  return reason ? [{ summary: `${verb}: ${file} (${reason})` }] : [];
}

function riskyFilesOf({ run, isProjectCode }: RunContext): RiskyFiles {
  return new RiskyFiles(run.tree, isProjectCode);
}
