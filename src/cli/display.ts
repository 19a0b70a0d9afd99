import { OWN_NAME } from '../base/invocation';
import { counted, shellWord, visible, visibleJson, visibleOnOneLine } from '../base/words';
import type { GeneratorStatus } from '../frontends/frontend';
import type { ErrorReport, FileChange, Result } from '../transaction/report';
import { type Colours, stderr, stdout } from './streams';
import { wrapped } from './wrap';

const MOST_LISTED = 20;
/** What the project's own code throws may have colours. */
const FROM_OWN_CODE = ['PLOPFILE', 'HOOK_FAILED'];

export function printJson(value: unknown): void {
  const json = JSON.stringify(value, null, 2);
  stdout.write(`${stdout.isTerminal ? visibleJson(json) : json}\n`);
}

export function printError({ code, message, hint }: ErrorReport): void {
  const { red, bold } = stderr.colours;
  const text = `${message}\n${hint}`;
  const shown = FROM_OWN_CODE.includes(code) ? text : visible(text);
  stderr.line(wrapped(`${red(bold('Error:'))} ${shown}`, stderr.width()));
}

/** Prints sentences, which a terminal gets broken between words. */
export function printSentences(text: string): void {
  stdout.line(wrapped(text, stdout.width()));
}

export function colourDiff(diff: string, { bold, cyan, green, red }: Colours): string {
  return visible(diff).replace(/^.+$/gm, (line) => {
    if (/^(diff |--- (a\/|\/dev)|\+\+\+ (b\/|\/dev))/.test(line)) return bold(line);
    if (line.startsWith('@@')) return cyan(line);
    return line.startsWith('+') ? green(line) : line.startsWith('-') ? red(line) : line;
  });
}

/** A diff that is piped keeps its bytes, so that it can be applied. */
function diffForStdout(diff: string): string {
  return stdout.isTerminal ? colourDiff(diff, stdout.colours) : diff;
}

function printChanges(changes: FileChange[]): void {
  const { green, yellow, red, dim } = stdout.colours;
  const labels = { create: green('create'), modify: yellow('modify'), delete: red('delete') };
  // In a long list the new files are the ones to fold: an edit or a deletion is what a person checks.
  const isFolded = stdout.isTerminal && changes.length > MOST_LISTED;
  const byWeight = (): FileChange[] => changes.toSorted((a, b) => +(a.kind === 'create') - +(b.kind === 'create'));
  const shown = isFolded ? byWeight().slice(0, MOST_LISTED - 5) : changes;
  stdout.write(shown.map((change) => `  ${labels[change.kind]}  ${visibleOnOneLine(change.path)}\n`).join(''));
  if (isFolded) stdout.line(dim(`  … and ${changes.length - shown.length} more (--json lists them all)`));
}

/** The summary of a run, an undo or an update. `done` opens its last line; `folder` is the project, if not this one. */
export function printResult(result: Result, done: string, folder?: string): void {
  printChanges(result.changes);
  printSummary(result, done, folder);
}

/** What follows the list of changes. */
export function printSummary({ id, dryRun, changes, commands, error }: Result, done: string, folder?: string): void {
  const { bold, dim } = stdout.colours;
  const diffs = changes.map(({ diff }) => diff ?? '').join('');
  if (diffs) stdout.write(`\n${diffForStdout(diffs)}\n`);
  const count = (kind: FileChange['kind'], verb: string): string[] => {
    const total = changes.filter((change) => change.kind === kind).length;
    return total > 0 ? [`${total} ${verb}`] : [];
  };
  const tally = [...count('create', 'created'), ...count('modify', 'modified'), ...count('delete', 'deleted')];
  const where = folder ? ` in ${shellWord(folder.replace(/\.\.$/, '../'))}` : '';
  if (dryRun) {
    const skipped = commands.length > 0 ? `, and ${counted(commands.length, 'command')} would run` : '';
    stdout.line(
      `${bold('Dry run:')} ${counted(changes.length, 'file')} would change${where}${skipped}. Nothing was written.`,
    );
  } else {
    const undo =
      id && changes.length + commands.length > 0
        ? dim(`\nTo reverse it: ${OWN_NAME} undo${folder ? ` --dir ${shellWord(folder)}` : ''}`)
        : '';
    stdout.line(`${bold(`${visible(done)}:`)} ${tally.join(', ') || 'no file changed'}${where}.${undo}`);
  }
  if (error) printError(error);
}

/** A generator's description, after a note if it is applied here or does not fit. */
export function withStatus({ description, applied, fits }: GeneratorStatus & { description: string }): string {
  return `${applied ? '(applied) ' : fits === false ? '(does not fit) ' : ''}${description}`.trimEnd();
}
