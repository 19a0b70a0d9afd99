// Each test fails if one particular safety check is removed.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { chunksOf } from '../../src/tree/entry';
import { locateTarget } from '../../src/tree/path-guard';
import { Tree } from '../../src/tree/tree';
import { append, command, template } from '../support/actions';
import { ENLARGE, INIT, projectWith, staging, withFileCalls } from './support';

const X = Buffer.from('x');
const failing = (project, script, ...earlier) =>
  expect(project.add([...earlier, command(`${script}; exit 1`)])).rejects.toThrow('exit status 1');

describe('the tree', () => {
  test.each([
    ['a loop of links', (tree) => tree.write('loop', X), 'leads back to itself'],
    ['a file in the place of a folder', (tree) => tree.write('src', X), 'is a folder'],
    ['a folder in the place of a file', (tree) => tree.write('src/a/b', X), 'is a file'],
    ['a null character', (tree) => locateTarget(tree, 'a\0b'), 'null character'],
  ])('refuses %s', (_, act, problem) => {
    const tree = new Tree(projectWith({ loop: { link: 'loop' }, 'src/a': 'a' }).root);
    expect(() => act(tree)).toThrow(problem);
  });

  test('notices an edit of the same length to a file that it is about to overwrite', async () => {
    const project = projectWith({ a: 'one' });
    const writing = staging(project, ({ tree }) => {
      tree.write('a', X);
      project.write({ a: 'two' });
    });
    await expect(writing).rejects.toMatchObject({ code: 'DISK_CHANGED' });
    expect(project.read('a')).toBe('two');
  });

  test('moves the bytes of a file whose old path is removed first', async () => {
    const project = projectWith({ a: 'mine' });
    await staging(project, ({ tree }) => {
      tree.set('b', tree.entry('a'));
      tree.set('a', undefined);
    });
    expect(project.read('b')).toBe('mine');
  });

  test('does not write through a link that has the name of its temporary file', async () => {
    const project = projectWith({ a: 'a', '.a.xo-new': { link: '../outside' }, '../outside': 'mine' });
    await staging(project, ({ tree }) => tree.write('a', X));
    expect([project.read('a'), project.read('../outside')]).toEqual(['x', 'mine']);
  });

  test('does not take the start of a file that has shrunk for the whole', () => {
    const { root } = projectWith({ a: 'short' });
    expect(() => [...chunksOf({ file: `${root}/a`, offset: 0, size: 9 })]).toThrow('shorter than it was');
  });

  test('never opens a named pipe', () => {
    const project = projectWith();
    project.sh('mkfifo pipe');
    expect(new Tree(project.root).entry('pipe')).toHaveProperty('content', Buffer.alloc(0));
  });

  test('does not read a file that is over the limit into memory', () => {
    const { root } = projectWith({ big: '' });
    fs.truncateSync(`${root}/big`, 65 * 2 ** 20);
    expect(() => new Tree(root).read('big')).toThrow('64 MiB');
  });
});

describe('a rollback saves', () => {
  test('what a command put in a folder that took the place of a file', async () => {
    const project = projectWith({ a: 'mine' });
    await failing(project, 'rm a; mkdir -p a/node_modules; echo n > a/node_modules/n');
    expect([project.read('a'), project.sh('cat .xo/local/saved/*/a/node_modules/n')]).toEqual(['mine', 'n\n']);
  });

  test('a file that took the place of an ignored folder', async () => {
    const project = projectWith({ '.gitignore': 'out\n', 'out/a': 'mine' });
    await failing(project, 'rm -r out; echo n > out', append('out/a', 'x'));
    expect([project.read('out/a'), project.saved()]).toEqual(['mine', { out: 'n\n' }]);
  });

  test('an edit that only shortened a file', async () => {
    const project = projectWith({ a: 'one two' });
    await failing(project, 'printf one > a');
    expect([project.read('a'), project.saved()]).toEqual(['one two', { a: 'one' }]);
  });
});

describe('change tracking', () => {
  test('sees an edit that leaves the size and the timestamps as they were', async () => {
    const project = projectWith({ a: 'one' });
    const stats = fs.lstatSync(`${project.root}/a`);
    const coarseClock = (name, args, original) =>
      name === 'lstatSync' && args[0] === `${project.root}/a` ? stats : original(...args);
    await withFileCalls(project.root, coarseClock, () => failing(project, 'printf two > a'));
    expect(project.read('a')).toBe('one');
  });

  test('covers a project that its repository ignores', async () => {
    const project = projectWith({ a: 'mine' });
    project.sh('git init -q ..; echo project > ../.gitignore');
    await failing(project, 'echo x | tee a new');
    expect([project.read('a'), project.has('new')]).toEqual(['mine', false]);
  });

  const LFS = `git config filter.lfs.clean 'cat > .git/large; printf "version https://git-lfs.example.invalid/v1\\nsize 51\\n"'
    git config filter.lfs.smudge 'cat > /dev/null; cat .git/large'; echo 'a filter=lfs' > .gitattributes`;
  const BLOB = 'blob=$(git rev-parse :a)';

  test.each([
    ['a command deletes the objects', 'true', 'true', 'rm -rf .git/objects/??'],
    [
      'git has a replacement for the old content',
      'true',
      `${BLOB}; git replace $blob $(git rev-parse :package.json)`,
      ':',
    ],
    ['an LFS pointer is as long as its file', LFS, 'true', ':'],
    ['a file system monitor is set', 'true', "git config core.fsmonitor 'touch ran; false'", ':'],
  ])('puts a file back in a large repository where %s', async (_, setup, afterwards, script) => {
    const project = projectWith({ a: 'a'.repeat(51) });
    project.sh(`git init -q; ${setup}; touch -t 202001010000 a; ${INIT}\n${ENLARGE}\n${afterwards}`);
    const before = project.state();
    await failing(project, `${script}; echo x > a`);
    expect(project.state()).toEqual(before);
  });

  test('sees an edit made in the same second as the index, which git can only find by reading the file', async () => {
    const project = projectWith({ a: 'one' });
    const age = (file) => `touch -t 202001010000 ${file}`;
    project.sh(`git init -q; git config core.trustctime false; ${age('a')}; ${INIT}\n${ENLARGE}`);
    project.sh(`printf two > a; ${age('a .git/index')}`);
    await failing(project, 'echo changed > a');
    expect(project.read('a')).toBe('two');
  });
});

describe('an undo', () => {
  test('saves what a command wrote, since that may have been an edit made meanwhile', async () => {
    const project = projectWith({ a: 'mine' });
    await project.add([command('printf new > a')]);
    await project.undo();
    expect([project.read('a'), project.saved()]).toEqual(['mine', { a: 'new' }]);
  });

  test('refuses to lose the files in a folder that took the place of a file, and saves them when forced', async () => {
    const project = projectWith({ a: 'mine' });
    await project.add([command('rm a; mkdir a')]);
    project.write({ 'a/later': 'work' });
    await expect(project.undo()).rejects.toThrow('a/later');
    await project.undo({ force: true });
    expect([project.read('a'), project.saved()]).toEqual(['mine', { 'a/later': 'work' }]);
  });

  test("keeps the user's lines in a file that an earlier, undone run had made", async () => {
    const project = projectWith();
    const first = await project.add([append('list', 'first')]);
    project.write({ list: 'first\nmine\n' });
    await project.add([append('list', 'second')]);
    await project.undo({ id: first.id });
    await project.undo();
    expect(project.read('list')).toMatch(/^\s*mine\s*$/);
  });

  test('does not reach through a link that has taken the place of a folder', async () => {
    const project = projectWith({ '../outside/a': 'text' });
    await project.add([template('t', 'src/a')], { files: { t: 'text' } });
    project.write({ src: { link: '../outside' } });
    await project.undo({ force: true });
    expect(project.read('../outside/a')).toBe('text');
  });
});
