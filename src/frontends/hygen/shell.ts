import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { shellWord } from '../../base/words';
import { joinLines } from '../../templates/shell/cmd-lines';

// These look for Hygen in node_modules or in the registry, and never on the PATH, so shell functions take their place.
const runnerFunction = (name: string): string =>
  `${name}() { case "$1 $2 " in 'hygen '*) "$@";; -*' hygen ') shift; "$@";; *) command ${name} "$@";; esac; }; `;
const RUNNERS: Record<string, string> = {
  npx: runnerFunction('npx'),
  bunx: runnerFunction('bunx'),
  // `yarn hygen` may also mean a script of that name.
  yarn: `yarn() { if [ "$1" = hygen ] && ! grep -qs '"hygen" *:' package.json; then "$@"; else command yarn "$@"; fi; }; `,
};

/** The line to give the system's shell for a template's `sh`. */
export function shellLine(command: string): string {
  if (process.platform !== 'win32') {
    const used = command.matchAll(/\b(npx|bunx|yarn)\s+(?:(?:-y|--yes|--no|--no-install)\s+)?hygen\s/g);
    return Array.from(used, ([, runner = '']) => RUNNERS[runner]).join('') + command;
  }
  return joinLines(command, { error: (_, problem, hint) => new XoError('INVALID_TEMPLATE', problem, { hint }) });
}

/** Runs `work` with an environment in which the command `hygen` is `xo hygen`, whether or not Hygen is installed. */
export async function withHygenCommand<T>(
  work: (env: Record<string, string>) => Promise<T>,
  { dryRun = false } = {},
): Promise<T> {
  const folder = fs.mkdtempSync(path.join(load.os().tmpdir(), 'xo-hygen-'));
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  try {
    const xo = [process.execPath, path.join(__dirname, 'xo.js')];
    const command = dryRun ? 'hygen --dry-run' : 'hygen';
    const script = `#!/bin/sh\nexec ${xo.map((word) => shellWord(word, 'linux')).join(' ')} ${command} "$@"\n`;
    fs.writeFileSync(path.join(folder, 'hygen'), script, { mode: 0o700 });
    if (process.platform === 'win32')
      fs.writeFileSync(path.join(folder, 'hygen.cmd'), `@"${xo.join('" "')}" ${command} %*\r\n`);
    // Windows spells it "Path".
    const name = Object.keys(process.env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
    return await work({ [name]: [folder, process.env[name] ?? '/usr/bin:/bin'].join(path.delimiter) });
  } finally {
    process.off('exit', remove);
    remove();
  }
}

/** For code that starts processes itself, and so hands them xo's own environment. */
export async function withEnvironment<T>(env: Record<string, string>, work: () => Promise<T>): Promise<T> {
  const before = Object.keys(env).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, env);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
