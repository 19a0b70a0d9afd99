import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { append, command } from '../support/actions';
import { COMMIT, ENLARGE, GIT, INIT, projectWith, withFileCalls } from './support';

const FILES = {
  'src/a.txt': 'a\n',
  'src/deep/b.txt': 'b\n',
  'lib/a.txt': 'z\n',
  'run.sh': { text: 'run\n', mode: 0o755 },
  link: { link: 'src/a.txt' },
  'hidden.txt': 'hidden\n',
  'staged.txt': 'one\n',
  '.gitignore': '*.log\n',
};
const UNCOMMITTED = { 'notes/mine.txt': { text: 'mine\r\n', mode: 0o600 }, 'debug.log': 'ignored\n', empty: {} };
const DIRTY = `echo two >> staged.txt && git add staged.txt && echo three >> staged.txt
  git update-index --skip-worktree hidden.txt && echo local >> hidden.txt`;

const SETUPS = {
  'no git': 'true',
  'a small repository': `${INIT}\n${DIRTY}`,
  'a large repository': `${INIT}\n${ENLARGE}\n${DIRTY}`,
};
const EFFECTS = {
  'edits, deletes and creates': `for f in src/a.txt staged.txt hidden.txt notes/mine.txt; do echo x >> $f; done
    rm run.sh; mkdir -p new/deep new/empty hollow; echo n > new/deep/n; echo n > empty/n; echo n > notes/n`,
  'adds files deep in tracked folders':
    'echo n > src/deep/new; mkdir src/deep/more; for i in $(seq 120); do : > lib/$i; done',
  'adds one file to a tracked folder': 'echo n > src/deep/new',
  'moves files and folders': 'mv run.sh moved.sh; mv notes papers; mv src t; mv lib src; mv t lib',
  'swaps files, folders and links':
    'rm run.sh link; mkdir run.sh; echo x > run.sh/in; echo x > link; rm -r src empty; echo x > src',
  'puts a link in the place of a folder': 'mv src moved; ln -s moved src',
  'changes modes': 'chmod +x src/a.txt; chmod -x run.sh; chmod 644 notes/mine.txt; chmod 700 notes',
  'uncovers an ignored file': ': > .gitignore; touch debug.log; echo n > new.txt; mv run.sh moved.sh',
  "deletes xo's own files": 'echo x >> src/a.txt; rm notes/mine.txt; rm -r .xo',
};

function prepared(setup, files = FILES) {
  const project = projectWith(files);
  project.sh(setup);
  project.write(UNCOMMITTED);
  return project;
}

const gitState = (project) =>
  project.sh('if [ -d .git ]; then cksum .git/index; git for-each-ref; git stash list; git count-objects; fi');

async function expectReversible(project, script) {
  const before = project.state();
  const actions = [append('lib/a.txt', 'xo'), command(script)];
  await expect(project.add([actions[0], command(`${script}\nexit 1`)])).rejects.toThrow('exit status 1');
  expect(project.state()).toEqual(before);
  await project.add(actions);
  await project.undo();
  expect(project.state()).toEqual(before);
}

describe.each(Object.keys(SETUPS))('with %s', (setup) => {
  test.each(Object.keys(EFFECTS))('a command that %s is rolled back and undone', async (effect) => {
    const project = prepared(SETUPS[setup]);
    const git = gitState(project);
    await expectReversible(project, EFFECTS[effect]);
    expect(gitState(project)).toBe(git);
  });

  test('a rollback removes what a command made and then hid', async () => {
    const project = prepared(SETUPS[setup]);
    const before = project.state();
    const script = 'echo out >> .gitignore; mkdir -p new/out; echo x > new/out/x; echo x > new/y; exit 1';
    await expect(project.add([command(script)])).rejects.toThrow('exit status 1');
    expect(project.state()).toEqual(before);
  });

  test('ignored files and node_modules are left as the command made them, and the command is named', async () => {
    const project = prepared(SETUPS[setup]);
    await project.add([command('echo x > debug.log; mkdir node_modules; echo x > node_modules/x')]);
    await project.undo();
    expect(['debug.log', 'node_modules/x'].map(project.read)).toEqual(['x\n', 'x\n']);
    expect(project.said.at(-1)).toMatch(/can't reverse.*\n {2}echo x > debug.log/);
  });
});

describe.each([
  ['small', 'true'],
  ['large', ENLARGE],
])('in a %s repository', (_size, enlarge) => {
  test('a command that commits can not hide its changes', async () => {
    const project = prepared(`${INIT}\n${enlarge}`);
    await expectReversible(project, `echo x >> src/a.txt; echo n > new.txt; ${COMMIT} --allow-empty`);
  });

  test('line endings come back as they were under autocrlf', async () => {
    const project = prepared(`git init -q; git config core.autocrlf true; ${COMMIT}\n${enlarge}`, {
      ...FILES,
      crlf: 'a\r\nb\r\n',
    });
    await expectReversible(project, 'echo x >> crlf; rm src/a.txt');
  });

  test('a worktree is covered', async () => {
    const project = prepared(
      `${INIT}; cd ..; mv project main; git -C main worktree add -q ../project; cd project\n${enlarge}`,
    );
    await expectReversible(project, EFFECTS['edits, deletes and creates']);
  });

  test('a change in a submodule does not make xo take its files for new ones', async () => {
    const project = prepared(`cd lib; ${INIT}; cd ..; ${INIT}\n${enlarge}`);
    await expectReversible(project, `cd lib; ${GIT} commit -q --allow-empty -m more`);
  });
});

test.each([0, 3100])("a project below the repository's top is covered, with %i more files", async (count) => {
  const project = prepared(
    `mkdir many; (cd many; seq ${count} | xargs -r touch); cd ..; git init -q; echo x > beside; ${COMMIT}`,
  );
  await expectReversible(project, `${EFFECTS['edits, deletes and creates']}; echo y > ../beside`);
  expect(project.read('../beside')).toBe('y\n');
});

test('the files of a repository that a command makes inside a large one are rolled back', async () => {
  const project = prepared(`${INIT}\n${ENLARGE}`);
  await expect(project.add([command('git init -q inner; echo n > inner/n; exit 1')])).rejects.toThrow('exit status 1');
  expect([project.has('inner'), project.saved()]).toEqual([false, { 'inner/n': 'n\n' }]);
});

test('a command that removes the repository is rolled back', async () => {
  await expectReversible(prepared(INIT), 'rm -rf .git; echo n > new.txt; rm run.sh');
});

test('without git, xo says that a project is too large before it runs the command', async () => {
  const project = projectWith();
  for (const name of 'abcde') {
    project.write({ [name]: '' });
    fs.truncateSync(`${project.root}/${name}`, 60 * 2 ** 20);
  }
  await project.add([command('true')]);
  expect(project.said).toEqual([expect.stringContaining('too large to watch without git'), '$ true']);
});

test('a run without outside code looks at no other file', async () => {
  const project = prepared(INIT);
  const intercept = vi.fn((_name, args, original) => original(...args));
  await withFileCalls(project.root, intercept, () => project.add([append('lib/a.txt', 'xo')]));
  const calls = intercept.mock.calls.map(([name, [file]]) => `${name} ${file}`);
  expect(calls.filter((call) => /project\/(src|notes)|^readdirSync (?!.*(\.xo|gen-))/.test(call))).toEqual([]);
});
