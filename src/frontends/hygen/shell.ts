import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { shellWord } from '../../base/words';
import { joinLines } from '../../templates/shell/cmd-lines';

// npx looks for Hygen in node_modules and then in the registry, and never on the PATH.
const NPX = 'npx() { if [ "$1" = hygen ]; then "$@"; else command npx "$@"; fi; }; ';

/** The line to give the system's shell for a template's `sh`. */
export function shellLine(command: string): string {
  if (process.platform !== 'win32') return /\bnpx\s+hygen\s/.test(command) ? NPX + command : command;
  return joinLines(command, { error: (_, problem, hint) => new XoError('INVALID_TEMPLATE', problem, { hint }) });
}

/** Runs `work` with an environment in which the command `hygen` is `xo hygen`, whether or not Hygen is installed. */
export async function withHygenCommand(work: (env: Record<string, string>) => Promise<void>): Promise<void> {
  const folder = fs.mkdtempSync(path.join(load.os().tmpdir(), 'xo-hygen-'));
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  try {
    const xo = [process.execPath, path.join(__dirname, 'xo.js')];
    const script = `#!/bin/sh\nexec ${xo.map((word) => shellWord(word, 'linux')).join(' ')} hygen "$@"\n`;
    fs.writeFileSync(path.join(folder, 'hygen'), script, { mode: 0o700 });
    if (process.platform === 'win32')
      fs.writeFileSync(path.join(folder, 'hygen.cmd'), `@"${xo.join('" "')}" hygen %*\r\n`);
    // Windows spells it "Path".
    const name = Object.keys(process.env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
    await work({ [name]: [folder, process.env[name] ?? '/usr/bin:/bin'].join(path.delimiter) });
  } finally {
    process.off('exit', remove);
    remove();
  }
}
