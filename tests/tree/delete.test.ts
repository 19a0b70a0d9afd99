import { expect, test } from 'vitest';
import { locateForDelete, locateTarget } from '../../src/tree/path-guard';
import { Tree } from '../../src/tree/tree';
import { projectWith, staging } from '../safety/support';

const FILES = {
  'old/run.sh': { text: 'run\n', mode: 0o755 },
  'old/deep/secret': { text: 'secret\n', mode: 0o600 },
  'old/empty': {},
  'old/link': { link: '../kept' },
  'kept/a': 'a\n',
  shortcut: { link: 'kept' },
};

test.each([
  ['deleting a folder', (tree) => tree.delete('old'), ['kept', 'package.json', 'shortcut']],
  ['deleting a link', (tree) => tree.delete('shortcut'), ['kept', 'old', 'package.json']],
  ['renaming a folder', (tree) => tree.rename('old', 'new/name'), ['kept', 'new', 'package.json', 'shortcut']],
])('%s is previewed, rolled back and undone', async (_, change, names) => {
  const project = projectWith(FILES);
  project.sh('chmod 700 old/deep');
  const before = project.state();
  const preview = ({ tree }) => {
    change(tree);
    expect(tree.children('.')).toEqual(names);
  };
  await staging(project, preview, true);
  const fail = (run) => {
    change(run.tree);
    run.flush();
    throw new Error('It failed.');
  };
  await expect(staging(project, fail)).rejects.toThrow('It failed.');
  expect(project.state()).toEqual(before);
  await staging(project, ({ tree }) => change(tree));
  expect([project.sh('ls').split('\n').slice(0, -1), project.read('kept/a')]).toEqual([names, 'a\n']);
  await project.undo();
  expect(project.state()).toEqual(before);
});

test.each([
  ['missing', 'new', 'does not exist'],
  ['old', 'old/inner', 'inside it'],
  ['old', 'kept', 'there already'],
])('%s is not renamed to %s, and nothing is staged', (from, to, problem) => {
  const tree = new Tree(projectWith(FILES).root);
  expect(() => tree.rename(from, to)).toThrow(problem);
  expect(tree.changes()).toEqual([]);
});

test.each([
  ['.', "the project's root"],
  ['kept/..', "the project's root"],
  ['..', 'outside the project'],
  ['out/file', 'outside the project'],
  ['.git', 'inside .git'],
  ['vendor', 'holds vendor/lib/.git'],
  ['.xo', "xo's own records"],
  ['member', 'holds member/.xo/applied'],
])('%s may not be deleted', (target, problem) => {
  const { root } = projectWith({ ...FILES, 'vendor/lib/.git': {}, 'member/.xo/applied': {}, out: { link: '../home' } });
  expect(() => locateForDelete(new Tree(root), target)).toThrow(problem);
});

test('a link that leaves the project can be deleted, but not written through', () => {
  const tree = new Tree(projectWith({ out: { link: '../home' }, hooks: { link: '.git/hooks' } }).root);
  expect(locateForDelete(tree, 'out')).toBe('out');
  expect(() => locateTarget(tree, 'out/a')).toThrow('outside the project');
  expect(() => locateTarget(tree, 'hooks/a')).toThrow('inside .git');
});

test('a file that was edited after its deletion was staged is kept', async () => {
  const project = projectWith({ a: 'one' });
  const deleting = staging(project, ({ tree }) => {
    tree.delete('a');
    project.write({ a: 'two' });
  });
  await expect(deleting).rejects.toMatchObject({ code: 'DISK_CHANGED' });
  expect(project.read('a')).toBe('two');
});

test('a file that appears in a folder after its deletion was staged is kept', async () => {
  const project = projectWith(FILES);
  await staging(project, ({ tree }) => {
    tree.delete('old');
    project.write({ 'old/new': 'mine' });
  });
  expect(project.sh('find old -type f')).toBe('old/new\n');
});
