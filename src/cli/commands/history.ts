import { counted, visible } from '../../base/words';
import { type HistoryEntry, history } from '../../operations/history';
import { printJson } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';
import { columns, shortened } from '../table';

const WORDS_BEFORE_NAME = { generate: '', update: 'update of ', remove: 'removal of ' };

export async function historyCommand({ flags }: Invocation): Promise<number> {
  const runs = history({ dir: flags.dir });
  if (flags.json) printJson(runs);
  else if (runs.length === 0) stdout.line('No generator has run in this project.');
  else {
    const width = stdout.width() ?? Number.POSITIVE_INFINITY;
    stdout.line(columns(runs.map(toRow)).replace(/.+/g, (row) => shortened(row, width)));
  }
  return 0;
}

function toRow({ id, kind, generator, time, answers, files, undoable }: HistoryEntry): string[] {
  const date = new Date(time);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  const when = Number.isNaN(local.getTime()) ? time : local.toISOString().slice(0, 16).replace('T', ' ');
  const count = undoable ? counted(files.length, 'file') : 'no undo data';
  // What tells two runs of one generator apart.
  const [answer] = Object.entries(answers).filter(([, value]) => typeof value === 'string');
  const detail = answer ? answer.join('=').slice(0, 40) : files.length > 1 ? `${files[0]}, …` : files[0];
  const what = `${WORDS_BEFORE_NAME[kind]}${generator}${detail ? ` (${detail})` : ''}`;
  return [id, when, count, what].map(onOneLine);
}

// A record can come with a clone, and must not be able to add rows of its own.
function onOneLine(cell: string): string {
  return visible(cell.replace(/\s+/g, ' '));
}
