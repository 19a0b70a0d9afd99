import type { ErrorCode, XoError } from '../base/errors';
import { unifiedDiff } from '../formats/diff/unified';
import { type Change, canRun, contentEquals, type Entry, modeOf } from '../tree/entry';
import { isXoState } from '../tree/path-guard';
import { textOf } from '../tree/text-files';
import type { Outcome } from './run';

export interface FileChange {
  /** From the project's root, with forward slashes. */
  path: string;
  kind: 'create' | 'modify' | 'delete';
  /** A unified diff, when one was asked for. */
  diff?: string;
}

export interface ErrorReport {
  code: ErrorCode;
  message: string;
  hint: string;
}

/** What a run, an undo or an update did. `--json` prints it. */
export interface Result {
  ok: boolean;
  /** What `xo undo` takes. Null when nothing was written, and for an undo. */
  id: string | null;
  dryRun: boolean;
  changes: FileChange[];
  /** The commands, scripts and custom actions that ran, or would. */
  commands: string[];
  warnings: string[];
  /** What the generators have to say after a successful run, such as a next step. */
  messages?: string[];
  /** What failed. A run that kept going has both this and changes. */
  error?: ErrorReport;
}

interface ReportOptions {
  dryRun: boolean;
  diff: boolean;
  warnings: string[];
  error?: XoError | undefined;
}

export function reportError({ code, message, hint }: XoError): ErrorReport {
  return { code, message, hint };
}

/** @internal The changes that a person cares about: files and links, other than xo's own. */
export function fileChanges(changes: Change[], withDiff = false): FileChange[] {
  const listed: FileChange[] = [];
  for (const change of changes) {
    const { path } = change;
    const before = change.before?.kind === 'folder' ? undefined : change.before;
    const after = change.after?.kind === 'folder' ? undefined : change.after;
    if ((!before && !after) || isXoState(path)) continue;
    const kind = before && after ? 'modify' : after ? 'create' : 'delete';
    listed.push(withDiff ? { path, kind, diff: diffOf(path, before, after) } : { path, kind });
  }
  return listed;
}

/** @internal */
export function toResult({ id, changes, commands }: Outcome, { dryRun, diff, warnings, error }: ReportOptions): Result {
  const result = { ok: !error, id: id ?? null, dryRun, changes: fileChanges(changes, diff), commands, warnings };
  return error ? { ...result, error: reportError(error) } : result;
}

/** @internal */
export function diffOf(path: string, before: Entry | undefined, after: Entry | undefined): string {
  if (contentEquals(before, after)) {
    return `Mode of ${path}: ${modeOf(before)?.toString(8)} → ${modeOf(after)?.toString(8)}\n`;
  }
  const [old, next] = [before, after].map(shownText);
  if ((before && old === undefined) || (after && next === undefined)) return `Binary file ${path} differs\n`;
  return unifiedDiff(path, old, next, [canRun(before), canRun(after)]);
}

function shownText(entry: Entry | undefined): string | undefined {
  if (entry?.kind === 'link') return `link to ${entry.target}\n`;
  return entry?.kind === 'file' ? textOf(entry.content)?.text : undefined;
}
