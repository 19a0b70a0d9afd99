import type { Host } from '../../base/host';
import { type CaseResult, test } from '../../operations/test';
import { colourDiff, printJson } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';

export async function testCommand({ words: [path], flags }: Invocation, host: Host): Promise<number> {
  const { dir, offline = false, update = false, trust = false } = flags;
  const switches = { runCommands: Boolean(flags['run-commands']), dryRun: Boolean(flags['dry-run']) };
  const result = await test({ path, dir, offline, update, trust, ...switches }, host);
  if (flags.json) printJson(result);
  else print(result.cases, switches.dryRun);
  return result.ok ? 0 : 1;
}

function print(cases: CaseResult[], dryRun: boolean): void {
  const { colours } = stdout;
  const marks = {
    passed: colours.green('pass'),
    failed: colours.red('FAIL'),
    updated: colours.yellow(dryRun ? 'stale' : 'wrote'),
  };
  for (const { generator, name, status, details } of cases) {
    stdout.line(`${marks[status]}  ${generator === '.' ? '' : `${generator}/`}tests/${name}`);
    if (status === 'failed') stdout.line(colourDiff(details, colours));
  }
  const count = (wanted: CaseResult['status']): number => cases.filter(({ status }) => status === wanted).length;
  const updated = count('updated') > 0 ? `, ${count('updated')} ${dryRun ? 'to update' : 'updated'}` : '';
  stdout.line(`${count('passed')} passed, ${count('failed')} failed${updated}.`);
  if (cases.some(({ status, details }) => status === 'failed' && /^(diff|---|Binary|Mode)/.test(details))) {
    stdout.line(colours.dim('If the new output is right, xo test --update keeps it.'));
  }
}
