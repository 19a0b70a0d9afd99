import { listed } from '../base/words';
import type { ConsentItem } from './consent';
import { handleEffect, type Step } from './effects';
import { RiskyFiles, runsByItself } from './risky-files';
import type { RunContext } from './run-context';

/** What the steps of a fetched generator need consent for, as far as that is known before they are executed. */
export function consentItemsOf(steps: Step[], context: RunContext): ConsentItem[] {
  const { run, secrets } = context;
  const writing = (target: string): ConsentItem[] => {
    const file = run.tree.locate(target);
    return itemFor(file, riskyFilesOf(context).reasonByPath(file));
  };
  return steps.flatMap((step) => {
    if (step.effect.kind === 'error') return [];
    return handleEffect<ConsentItem[]>(step, {
      program: ({ summary, script }) => [{ summary: secrets.hide(`${step.type}: ${summary}`), script }],
      files: ({ files }) => files.flatMap(({ target, content }) => (content ? writing(target) : [])),
      // Which file of a list is edited shows only when the step is executed.
      edit: ({ targets, target }) => (targets.length > 1 ? [] : writing(target)),
      delete: () => [],
      call: () => [],
    });
  });
}

/** Gets consent for the code that fetched generators have staged. Call it before anything is written to disk. */
export async function confirmStagedCode(context: RunContext): Promise<void> {
  if (context.consent.isGiven) return;
  for (const [source, files] of changedByUntrusted(context)) {
    await context.consent.confirm(
      source,
      files.flatMap((one) => itemFor(one.file, reasonOf(one, context))),
    );
  }
}

/** Points out the files from fetched generators that something runs without being asked to. */
export function warnOfRiskyFiles(context: RunContext): void {
  for (const [source, files] of changedByUntrusted(context)) {
    const lines = files.flatMap((one) => {
      // In a real run, the person has just been asked about those that xo runs, or has given --trust.
      const reason = (context.run.dryRun && reasonOf(one, context)) || runsByItself(one.file, one.before, one.after);
      return reason ? `${one.file}: ${reason}` : [];
    });
    if (lines.length > 0)
      context.host.warn(`${source} writes files that can run by themselves. Read them:${listed(lines)}`);
  }
}

interface ChangedFile {
  file: string;
  before: string | undefined;
  after: string | undefined;
}

function changedByUntrusted({ written, run }: RunContext): Map<string, ChangedFile[]> {
  const bySource = new Map<string, ChangedFile[]>();
  for (const { file, untrusted, original } of written.all()) {
    if (untrusted === undefined || !run.tree.exists(file)) continue;
    const after = written.textOf(file)?.text;
    if (after !== undefined && after === original) continue;
    if (!bySource.has(untrusted)) bySource.set(untrusted, []);
    bySource.get(untrusted)?.push({ file, before: original, after });
  }
  return bySource;
}

function reasonOf({ file, before, after = '' }: ChangedFile, context: RunContext): string | undefined {
  const risky = riskyFilesOf(context);
  return risky.reasonByPath(file) ?? risky.reasonByContent(file, before, after);
}

function itemFor(file: string, reason: string | undefined): ConsentItem[] {
  return reason ? [{ summary: `write: ${file} (${reason})` }] : [];
}

const riskyFiles = new WeakMap<RunContext, RiskyFiles>();

function riskyFilesOf(context: RunContext): RiskyFiles {
  const known = riskyFiles.get(context) ?? new RiskyFiles(context.run.tree, context.isProjectCode);
  riskyFiles.set(context, known);
  return known;
}
