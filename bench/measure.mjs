import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { spawn as spawnInTerminal } from '@lydell/node-pty';

// Extra certificates add tens of milliseconds to every start of Node, whichever tool it runs.
const { NODE_EXTRA_CA_CERTS: _certificates, NODE_OPTIONS: _options, CI: _ci, ...inherited } = process.env;
// With its own temporary folder, xo can't use a code cache that a test or some other run has left.
const envIn = (scratch) => ({ ...inherited, XO_HOME: path.join(scratch, 'xo-home'), TMPDIR: scratch });

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function run(args, cwd) {
  const env = envIn(path.dirname(cwd));
  const outcome = spawnSync(process.execPath, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: 2 ** 28,
  });
  if (outcome.status !== 0) throw new Error(`${args.join(' ')} failed:\n${outcome.stdout}${outcome.stderr}`);
  return outcome;
}

export function timeRun(args, cwd) {
  // xo waits for the disk once in a run, and would otherwise wait for what the tool before it has left unwritten.
  spawnSync('sync');
  const start = performance.now();
  run(args, cwd);
  return performance.now() - start;
}

export function timeUntilShown(args, cwd, text) {
  const start = performance.now();
  const terminal = spawnInTerminal(process.execPath, args, { cwd, env: envIn(path.dirname(cwd)) });
  let screen = '';
  let elapsed;
  terminal.onData((more) => {
    screen += more;
    if (elapsed !== undefined || !screen.includes(text)) return;
    elapsed = performance.now() - start;
    terminal.kill('SIGKILL');
  });
  return new Promise((resolve, reject) => {
    terminal.onExit(() =>
      elapsed === undefined ? reject(new Error(`No prompt showed:\n${screen}`)) : resolve(elapsed),
    );
  });
}

export function peakMegabytes(args, cwd) {
  const probe = path.join(cwd, 'probe.cjs');
  fs.writeFileSync(
    probe,
    "process.on('exit', () => require('fs').writeSync(2, ` ${process.resourceUsage().maxRSS}`));",
  );
  return (
    Number(
      String(run(['--require', probe, ...args], cwd).stderr)
        .split(' ')
        .at(-1),
    ) / 1024
  );
}

function filesUnder(folder) {
  const entries = fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => path.join(entry.parentPath, entry.name)).sort();
}

export function fingerprint(folder) {
  const hash = createHash('sha256');
  for (const file of filesUnder(folder)) hash.update(`${path.relative(folder, file)}\0${fs.readFileSync(file)}\0`);
  return hash.digest('hex');
}

/** Packs the checkout as it is built, and installs that. */
export function installedSize(scratch) {
  const npm = (cwd, ...args) =>
    execFileSync('npm', [...args, '--ignore-scripts', '--silent'], { cwd, encoding: 'utf8' });
  const tarball = npm(path.join(import.meta.dirname, '..'), 'pack', '--pack-destination', scratch)
    .trim()
    .split('\n')
    .at(-1);
  const project = path.join(scratch, 'installed');
  fs.mkdirSync(project);
  fs.writeFileSync(path.join(project, 'package.json'), '{}');
  npm(project, 'install', '--prefer-offline', '--no-audit', path.join(scratch, tarball));
  const bytes = filesUnder(path.join(project, 'node_modules')).reduce((sum, file) => sum + fs.statSync(file).size, 0);
  const { packages } = JSON.parse(fs.readFileSync(path.join(project, 'package-lock.json'), 'utf8'));
  return { megabytes: bytes / 1e6, packages: Object.keys(packages).length - 1 };
}
