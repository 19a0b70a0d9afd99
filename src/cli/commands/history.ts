import { counted } from '../../base/words';
import { type HistoryEntry, history } from '../../operations/history';
import type { Invocation } from '../commands';
import { printJson } from '../display';
import { stdout } from '../streams';
import { columns } from '../table';

export async function historyCommand({ flags }: Invocation): Promise<number> {
  const runs = history({ dir: flags.dir });
  if (flags.json) printJson(runs);
  else stdout.line(runs.length > 0 ? columns(runs.map(toRow)) : 'No generator has run in this project.');
  return 0;
}

function toRow({ id, kind, generator, time, files, undoable }: HistoryEntry): string[] {
  const date = new Date(time);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  const when = Number.isNaN(local.getTime()) ? time : local.toISOString().slice(0, 16).replace('T', ' ');
  const what = files.length === 1 ? String(files[0]) : counted(files.length, 'file');
  return [id, kind === 'update' ? `update of ${generator}` : generator, when, undoable ? what : '(no undo data here)'];
}
