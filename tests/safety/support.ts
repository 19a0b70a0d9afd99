import fs from 'node:fs';
import path from 'node:path';
import { expect, vi } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { generate, undo } from '../../src/entries/library';
import { runStaged } from '../../src/transaction/run';
import { createProject, generatorFiles, stateOf, stubEnvironment, XO } from '../support/project';

// These tests make and remove thousands of projects, which is several times quicker in memory.
const memory = fs.existsSync('/dev/shm') ? fs.statfsSync('/dev/shm') : undefined;
if (memory && memory.bavail * memory.bsize > 2 ** 30) process.env.TMPDIR = '/dev/shm';

/** A project that is driven in this process. `said` gathers warnings and news. */
export function projectWith(files = {}) {
  const project = createProject(files);
  stubEnvironment(project.env);
  const said: string[] = [];
  const channels = { dir: project.root, cwd: project.root, log: (message) => said.push(message) };
  let count = 0;
  /** Writes a generator outside the project, and returns its folder. */
  const define = (actions, fields = {}) => {
    const folder = `../gen-${count++}`;
    project.write(generatorFiles(actions, { folder, ...fields }));
    return folder;
  };
  const run = (generator, options = {}) => generate({ generator, ...channels, ...options });
  return {
    ...project,
    said,
    define,
    run,
    add: (actions, fields = {}, options = {}) => run(define(actions, fields), options),
    undo: (options = {}) => undo({ ...channels, ...options }),
    /** Finds nothing to undo, and so does nothing but recover. */
    recover: () => expect(undo({ ...channels, id: 'none' })).rejects.toMatchObject({ code: 'RUN_NOT_FOUND' }),
    /** The text of each file that xo has saved, by its path in the project. */
    saved: () => {
      const folder = path.join(project.root, '.xo/local/saved');
      const entries = Object.entries<string>(fs.existsSync(folder) ? stateOf(folder) : {});
      const files = entries.filter(([, value]) => !/^\d+\/$/.test(value));
      return Object.fromEntries(files.map(([name, value]) => [name.replace(/^\w+\//, ''), value.replace(/^\d+ /, '')]));
    },
    startXo: (args, options?) => project.start([XO, ...args], options),
  };
}

export const GIT = 'git -c user.name=Test -c user.email=test@example.invalid';
export const COMMIT = `git add -A && ${GIT} commit -qm all`;
// Long names make an index as large as that of a big repository. Git is told that the files need not be there.
export const ENLARGE = `blob=$(git hash-object -w /dev/null); long=$(printf '%0200d' 0); long=$long/$long/$long/$long
  for i in $(seq 400); do printf '100644 %s\\tpad/%s/%s\\n' $blob $long $i; done | git update-index --index-info
  git ls-files pad | git update-index --skip-worktree --stdin`;
export const INIT = `git init -q && ${COMMIT}`;

/** Runs `work` as the body of a generator's run. */
export const staging = ({ root }, work, dryRun = false) =>
  runStaged({ root, kind: 'generate', generator: 'test/gen', dryRun, host: quietHost() }, async (run) => work(run));

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

export function systemError(code) {
  return Object.assign(new Error(`${code}: injected`), { code, syscall: 'injected' });
}

/** Runs `work` with `intercept(name, args, original)` in the place of each synchronous file call under `folder`. */
export async function withFileCalls(folder, intercept, work) {
  const names = Object.keys(fs).filter((name) => name.endsWith('Sync') && name !== 'realpathSync');
  const originals = Object.fromEntries(names.map((name) => [name, fs[name]]));
  let isNested = false;
  for (const name of names) {
    fs[name] = (...args) => {
      const isOurs =
        typeof args[0] === 'number' || args.some((one) => typeof one === 'string' && one.startsWith(folder));
      if (isNested || !isOurs) return originals[name](...args);
      isNested = true;
      try {
        return intercept(name, args, originals[name]);
      } finally {
        isNested = false;
      }
    };
  }
  try {
    return await work();
  } finally {
    Object.assign(fs, originals);
  }
}

/** Runs `work` up to the first call that `isFatal` picks. That call and all later ones fail, as if the process had died. */
export async function crashAt(project, isFatal, work) {
  let isDead = false;
  const intercept = (name, args, original) => {
    isDead ||= isFatal(name, args.map(String));
    if (isDead) throw systemError('EIO');
    return original(...args);
  };
  await expect(withFileCalls(project.root, intercept, work)).rejects.toThrow('injected');
}
