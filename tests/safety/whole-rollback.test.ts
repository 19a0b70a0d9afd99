// A rollback puts everything back, or names what it could not.
import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { append, command } from '../support/actions';
import { COMMIT, ENLARGE, INIT, projectWith } from './support';

const FILES = { 'a.txt': 'orig\n', 'b.txt': 'other\n', 'src/c.txt': 'c\n' };
// git does not trust the timestamps of a file that is as new as its index.
const AGE = 'find . -name .git -prune -o -type f -exec touch -t 202001010000 {} +';

async function failing(project, script) {
  await expect(project.add([command(`${script}; exit 1`)])).rejects.toThrow('exit status 1');
  return project.said.join('\n');
}

describe.each([
  ['small', 'true'],
  ['large', ENLARGE],
])('in a %s repository', (_size, enlarge) => {
  function prepared(setup = 'true', files = {}, afterwards = 'true') {
    const project = projectWith({ ...FILES, ...files });
    project.sh(`git init -q; ${setup}; ${AGE}; ${COMMIT}\n${enlarge}\n${afterwards}`);
    return { ...project, before: project.state() };
  }

  test.each([
    ['removes .git', 'true', 'rm -rf .git'],
    ['replaces .git', 'git repack -adq', 'rm -rf .git; git init -q'],
    ['replaces .git and commits', 'git update-index --split-index', `rm -rf .git; echo x > b.txt; ${INIT}`],
  ])('files come back after a command that %s', async (_, afterwards, script) => {
    const project = prepared('true', {}, afterwards);
    const said = await failing(project, `${script}; echo changed > a.txt; rm -r src; echo n > new.txt`);
    expect(project.state()).toEqual(project.before);
    expect(said).toContain('removed or replaced .git');
    expect(project.has('.git')).toBe(script.includes('git init'));
  });

  test('a run that starts the history afresh succeeds, and is undone', async () => {
    const project = prepared();
    await project.add([command('rm -rf .git; git init -q; echo changed > a.txt')]);
    await project.undo();
    expect(project.state()).toEqual(project.before);
  });

  test.each([
    ['keeps the length', "'tr a-z A-Z'", "'tr A-Z a-z'"],
    ['drops part of the file', "'tr -d g'", 'cat'],
  ])('a file comes back exactly under a filter that %s', async (_, clean, smudge) => {
    const setup = `git config filter.f.clean ${clean}; git config filter.f.smudge ${smudge}`;
    const project = prepared(setup, { '.gitattributes': 'a.txt filter=f\n' });
    await failing(project, 'echo changed > a.txt; rm .gitattributes; git config --remove-section filter.f');
    expect(project.state()).toEqual(project.before);
  });

  test('a file with an expanded $Id$ comes back as it was', async () => {
    const project = prepared('true', { 'src/.gitattributes': 'id ident\n', 'src/id': '$Id: old $\n' });
    await failing(project, 'echo changed > src/id');
    expect(project.state()).toEqual(project.before);
  });

  test.each([
    ['.git/info/exclude', 'true'],
    ['../rules', 'git config core.excludesFile ../rules'],
    ['../home/.config/git/ignore', 'mkdir -p ../home/.config/git'],
    ['.gitignore', 'true'],
  ])('changing the rules in %s neither hides a new file nor uncovers an old one', async (rules, setup) => {
    const untracked = 'mkdir notes cache; echo mine | tee notes/n notes/n.log cache/c a.log :b.log';
    const project = prepared(`${setup}; printf '*.log\\ncache/\\n' > ${rules}`, {}, untracked);
    await failing(project, `echo '*.out' > ${rules}; echo n | tee new.out notes/new.out; touch a.log notes/n.log`);
    expect(project.state()).toEqual(project.before);
  });

  test('a file that stays ignored by the exclude rules is left alone', async () => {
    const project = prepared("echo '*.log' > .git/info/exclude");
    await failing(project, 'echo n > new.log');
    expect(project.read('new.log')).toBe('n\n');
  });

  test("git's variables in the environment change nothing", async () => {
    const project = prepared('true', { '[a].txt': 'brackets\n' }, 'echo mine > a.log; echo "*.log" > .gitignore');
    for (const kind of ['GLOB', 'NOGLOB', 'ICASE', 'LITERAL']) vi.stubEnv(`GIT_${kind}_PATHSPECS`, '1');
    vi.stubEnv('GIT_OBJECT_DIRECTORY', project.home);
    await failing(project, "echo changed | tee a.txt '[a].txt' 'new*'; rm .gitignore");
    expect(project.state()).toEqual(project.before);
  });

  test('a repository that the run made is moved aside, so that the next try works', async () => {
    const project = prepared();
    const said = await failing(project, 'git init -q vendor; echo n > vendor/n; git init -q src');
    expect([project.has('vendor'), project.has('src/.git'), project.has('.git')]).toEqual([false, false, true]);
    expect(said).toMatch(/Saved 3 files.*\n {2}src\/.git\n {2}vendor\/.git/);
  });

  test("a repository of the user's stays in the project, even if the command moved it", async () => {
    const project = prepared('true', {}, 'git init -q mine; git init -q other; sleep 0.02');
    const said = await failing(project, 'mv mine moved');
    expect([project.has('moved/.git/HEAD'), project.has('other/.git/HEAD')]).toEqual([true, true]);
    expect(said).toMatch(/These new folders stay.*\n {2}moved\n/);
  });
});

test('a first git init is moved aside', async () => {
  const project = projectWith();
  await failing(project, 'git init -q');
  expect([project.has('.git'), project.sh('ls -A .xo/local/saved/*')]).toEqual([false, '.git\n']);
});

test('files whose old content went with .git are named, and are not taken for new ones', async () => {
  const project = projectWith(FILES);
  project.sh(`${AGE}; ${INIT}\n${ENLARGE}`);
  const said = await failing(project, 'rm -rf .git .xo; echo changed > a.txt; touch b.txt; echo n > new.txt');
  expect(said).toMatch(/git no longer has their old content:\n {2}a.txt\n(?! )/);
  expect([project.read('a.txt'), project.read('b.txt'), project.has('new.txt')]).toEqual([
    'changed\n',
    'other\n',
    false,
  ]);
});

test('a file that was too large to copy is named once it has changed', async () => {
  const project = projectWith({ big: '', untouched: '' });
  for (const name of ['big', 'untouched']) fs.truncateSync(`${project.root}/${name}`, 65 * 2 ** 20);
  expect(await failing(project, ': > big')).toMatch(/because they are over 64 MiB:\n {2}big\n(?! )/);
});

test.each(['git init -q ..', 'mkdir .git'])(
  'files that look like a bare repository are not one, after %s',
  async (setup) => {
    const config =
      '[core]\nrepositoryformatversion = 0\nbare = false\nworktree = .\nexcludesFile = ~/../project/rules\n';
    const project = projectWith({
      ...FILES,
      HEAD: 'ref: refs/heads/main\n',
      objects: {},
      refs: {},
      config,
      rules: '*.txt',
    });
    project.sh(setup);
    const before = project.state();
    await failing(project, 'echo changed | tee a.txt new.txt');
    expect(project.state()).toEqual(before);
  },
);

test("a git in the project's own folder is not run", async () => {
  const project = projectWith({ git: { text: '#!/bin/sh\ntouch ../ran\n', mode: 0o755 } });
  project.sh(INIT);
  vi.stubEnv('PATH', `.:${process.env.PATH}`);
  await project.add([command('true')]);
  expect(project.has('../ran')).toBe(false);
});

test("the links to git's objects go when the run ends, or with the next run after a crash", async () => {
  const project = projectWith(FILES);
  project.sh(`${INIT}\n${ENLARGE}`);
  const scratch = () => project.sh('ls .xo/local/runs | grep -c "[.]git$" || true');
  await project.xo(['add', project.define([command('kill -9 $PPID')])]);
  expect(scratch()).toBe('1\n');
  await project.add([append('a.txt', 'x'), command('true')]);
  expect(scratch()).toBe('0\n');
});
