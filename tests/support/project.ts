import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';

export const CHECKOUT = path.resolve(import.meta.dirname, '../..');
export const DIST = path.resolve(CHECKOUT, process.env.XO_BUILD_FOLDER ?? 'dist');
export const XO = path.join(DIST, 'xo.js');

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

/** Writes files: text or bytes, `{ text, mode }`, `{ link }`, `{}` for an empty folder, or null to remove. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries<object | string | null>(files)) {
    const file = path.join(root, name);
    fs.rmSync(file, { recursive: true, force: true });
    if (content === null) continue;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (typeof content === 'string' || Buffer.isBuffer(content)) fs.writeFileSync(file, content);
    else if ('link' in content) fs.symlinkSync(String(content.link), file);
    else if ('text' in content && 'mode' in content) {
      fs.writeFileSync(file, String(content.text));
      fs.chmodSync(file, Number(content.mode));
    } else fs.mkdirSync(file);
  }
}

/** Every path under `root` with its mode and bytes, for comparing a project with how it was. */
export function stateOf(root, leaveOut = /^(\.git|\.xo\/local)(\/|$)|^\.xo$/) {
  const state = {};
  const visit = (folder) => {
    for (const name of fs.readdirSync(path.join(root, folder))) {
      const file = path.posix.join(folder, name);
      const stats = fs.lstatSync(path.join(root, file));
      const mode = (stats.mode & 0o777).toString(8);
      if (stats.isDirectory() && name !== '.git') visit(file);
      if (leaveOut.test(file)) continue;
      if (stats.isSymbolicLink()) state[file] = `link ${fs.readlinkSync(path.join(root, file))}`;
      else state[file] = stats.isFile() ? `${mode} ${fs.readFileSync(path.join(root, file), 'latin1')}` : `${mode}/`;
    }
  };
  visit('');
  return state;
}

/** The files of a generator in `folder`. `files` are its templates, and the rest goes into its manifest. */
export function generatorFiles(actions, { folder = 'gen', files = {}, ...fields }: Record<string, unknown> = {}) {
  const manifest = json({ name: 'test/gen', type: 'feature', ...fields, actions });
  const all = Object.entries({ 'generator.json': manifest, ...(files as object) });
  return Object.fromEntries(all.map(([name, content]) => [path.posix.join(String(folder), name), content]));
}

/** For xo in this process: until the test ends it sees this home and git, and not the developer's. */
export function stubEnvironment(env) {
  for (const [name, value] of Object.entries<string>({ XO_HOME: `${env.HOME}/.xo`, ...env })) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A project in a scratch folder with a home of its own. It is removed when the test ends. */
export function createProject(files = {}, moreEnv = {}) {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'xo-test-')));
  onTestFinished(() => fs.rmSync(top, { recursive: true, force: true }));
  const root = path.join(top, 'project');
  const home = path.join(top, 'home');
  writeFiles(home, {
    '.gitconfig': '[user]\nname = Test\nemail = test@example.invalid\n[init]\ndefaultBranch = main\n',
  });
  writeFiles(root, { 'package.json': json({ name: 'demo' }), ...files });
  const env = { PATH: process.env.PATH, HOME: home, NO_COLOR: '1', GIT_ALLOW_PROTOCOL: 'file', ...moreEnv };

  /** Starts Node on `args`. `done` gives the exit status and the output. */
  const start = (args, { cwd = '.', stdin = undefined, env: extra = {} }: Record<string, unknown> = {}) => {
    const child = spawn(process.execPath, args, {
      cwd: path.resolve(root, String(cwd)),
      env: { ...env, ...(extra as object) },
      stdio: [stdin === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
    });
    child.stdin?.end(stdin);
    const streams = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (streams[name] += text));
    const done = new Promise<{ status: unknown; stdout: string; stderr: string; output: string }>((resolve) => {
      child.on('close', (code, signal) =>
        resolve({ status: code ?? signal, ...streams, output: streams.stdout + streams.stderr }),
      );
    });
    return { child, done };
  };

  return {
    top,
    root,
    home,
    env,
    start,
    node: (args, options?) => start(args, options).done,
    xo: (args, options?) => start([XO, ...args], options).done,
    sh: (script) => execFileSync('sh', ['-ec', script], { cwd: root, env, encoding: 'utf8', stdio: 'pipe' }),
    write: (more) => writeFiles(root, more),
    read: (file) => fs.readFileSync(path.join(root, file), 'utf8'),
    has: (file) => fs.existsSync(path.join(root, file)),
    state: (leaveOut?) => stateOf(root, leaveOut),
  };
}

/** For a project that has Prettier installed: the real one, from this checkout. */
export const WITH_PRETTIER = { 'node_modules/prettier': { link: path.join(CHECKOUT, 'node_modules/prettier') } };
