import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { Tree } from '../../src/tree/tree';
import { crashAt, ENLARGE, INIT, projectWith, staging, withFileCalls } from '../safety/support';
import { append, command } from '../support/actions';

const { readdirSync, existsSync } = fs;
const ignoringCase = (name) => name.toLowerCase();
const ignoringForm = (name) => name.normalize('NFC');

/** Runs `work` as if the project's disk took names with the same `key` for one, and kept the first spelling. */
function onDisk(key, { root }, work) {
  const resolve = (file) => {
    if (typeof file !== 'string' || !file.startsWith(`${root}/`)) return file;
    let folder = root;
    for (const name of file.slice(root.length + 1).split('/')) {
      const names = existsSync(`${folder}/.`) ? readdirSync(folder) : [];
      folder += `/${names.find((other) => key(other) === key(name)) ?? name}`;
    }
    return folder;
  };
  const intercept = (name, args, original) => {
    const resolved = args.map(resolve);
    if (name === 'renameSync' && resolved[0] === resolved[1]) {
      resolved[1] = path.join(path.dirname(resolved[1]), path.basename(args[1]));
    }
    return original(...resolved);
  };
  return withFileCalls(root, intercept, work);
}

describe.each([
  ['letter case', ignoringCase, 'readme', 'README'],
  ['Unicode form', ignoringForm, 'caf\u00e9', 'cafe\u0301'],
])('on a disk that ignores %s', (_, key, one, other) => {
  test('both spellings edit one file, which keeps its own', async () => {
    const project = projectWith({ [`${one}/${one}`]: 'mine\n' });
    const before = project.state();
    const actions = [append(`${other}/${other}`, 'first\n'), append(`${one}/${one}`, 'second\n')];
    const { changes } = await onDisk(key, project, () => project.add(actions));
    expect(changes).toEqual([{ path: `${one}/${one}`, kind: 'modify' }]);
    expect(project.read(`${one}/${one}`)).toMatch(/^mine\s+first\s+second/);
    await onDisk(key, project, project.undo);
    expect(project.state()).toEqual(before);
  });

  test('a new file keeps its first spelling, and no warning or test file is left', async () => {
    const project = projectWith({ empty: {} });
    const actions = [append(`empty/${other}`, 'first\n'), append(`empty/${one}`, 'second\n')];
    const { warnings } = await onDisk(key, project, () => project.add(actions));
    expect([warnings, readdirSync(`${project.root}/empty`)]).toEqual([[], [other]]);
    expect(project.read(`empty/${other}`)).toMatch(/^first\s+second/);
  });

  test('the two spellings have one identity only there', async () => {
    const project = projectWith();
    const isOne = () => new Set([one, other].map((name) => new Tree(project.root).identity(`new/${name}`))).size === 1;
    expect([await onDisk(key, project, isOne), isOne()]).toEqual([true, false]);
  });

  test.each(['file', 'folder'])('a %s renamed by spelling alone is rolled back and undone', async (kind) => {
    const inside = kind === 'file' ? '' : '/a';
    const project = projectWith({ [one + inside]: 'mine\n' });
    const before = project.state();
    const failing = staging.bind(null, project, (run) => {
      run.tree.rename(one, other);
      run.flush();
      throw new Error('It failed.');
    });
    await expect(onDisk(key, project, failing)).rejects.toThrow('It failed.');
    expect([project.state(), project.saved()]).toEqual([before, {}]);

    await onDisk(key, project, () => staging(project, (run) => run.tree.rename(one, other)));
    expect([project.has(one), project.read(other + inside)]).toEqual([false, 'mine\n']);
    project.write({ [other + inside]: 'mine\nedited\n' });
    await onDisk(key, project, project.undo);
    expect([project.has(other), project.read(one + inside)]).toEqual([false, 'mine\nedited\n']);
  });

  test.each([
    ['a file', `mv ${one} ${other}`],
    ['a file, and edits it', `mv ${one} ${other}; echo x >> ${other}`],
    ['a folder', `mv src/${one} src/${other}; echo n > src/${other}/new`],
  ])('a command that renames %s is rolled back and undone', async (_what, script) => {
    const project = projectWith({ [one]: 'mine\n', [`src/${one}/a`]: 'a\n', [`src/${one}/node_modules/b`]: 'b\n' });
    const before = project.state();
    await expect(onDisk(key, project, () => project.add([command(`${script}; exit 1`)]))).rejects.toThrow('status 1');
    expect(project.state()).toEqual(before);
    await onDisk(key, project, () => project.add([command(script)]));
    await onDisk(key, project, project.undo);
    expect(project.state()).toEqual(before);
  });
});

test.each([
  ['a file', 'src/a', 'src/A', undefined],
  ['a file that is edited too', 'src/a', 'src/A', 'src/A'],
  ['a folder', 'src', 'SRC', 'SRC/b'],
])('the rename by case of %s is recovered, wherever the run died', async (_what, from, to, edited) => {
  const renaming = (project) =>
    staging(project, ({ tree }) => {
      tree.rename(from, to);
      if (edited) tree.write(edited, Buffer.from('edited\n'));
    });
  for (let target = 0, isCommit = false; !isCommit; target++) {
    const project = projectWith({ 'src/a': 'a\n', 'src/b': 'b\n' });
    const before = project.state();
    let calls = 0;
    const isFatal = (name, [, second]) => {
      isCommit = name === 'renameSync' && second.endsWith('.jsonl');
      return isCommit || (/^(unlink|rmdir|rename|write|mkdir|fsync)Sync$/.test(name) && calls++ === target);
    };
    await onDisk(ignoringCase, project, () => crashAt(project, isFatal, () => renaming(project)));
    await onDisk(ignoringCase, project, project.recover);
    expect(project.state(), `call ${target}`).toEqual(before);
  }
});

test("a large repository's changed file comes back, although git's index spells it otherwise", async () => {
  const project = projectWith({ 'a.txt': 'committed\n' });
  project.sh(`${INIT}\n${ENLARGE}\ngit config core.ignorecase true; mv a.txt A.txt; echo mine >> A.txt`);
  const before = project.state();
  const adding = () => project.add([command('echo changed > A.txt; exit 1')]);
  await expect(onDisk(ignoringCase, project, adding)).rejects.toThrow('status 1');
  expect(project.state()).toEqual(before);
});

describe('on a disk that tells spellings apart', () => {
  test.each([
    ['two new files', {}, ['a.ts', 'A.ts'], 'A.ts and a.ts differ only in letter case'],
    ['a new file beside an old one', { 'src/a.ts': '' }, ['src/A.ts'], 'src/A.ts and src/a.ts differ only in'],
    ['a new folder beside an old one', { 'src/a': '' }, ['Src/b'], 'Src and src differ only in'],
    ['two Unicode forms', {}, ['\u00e9', 'e\u0301'], 'differ only in Unicode form'],
  ])('there is a warning for %s, in a dry run too', async (_, files, targets, warning) => {
    const project = projectWith(files);
    const actions = targets.map((target) => append(target, 'x'));
    for (const dryRun of [true, false]) {
      expect((await project.add(actions, {}, { dryRun })).warnings).toEqual([expect.stringContaining(warning)]);
    }
    expect(targets.map(project.read)).toEqual(targets.map(() => 'x'));
  });

  test('a rename by case gets no warning, and is undone', async () => {
    const project = projectWith({ a: 'mine' });
    const before = project.state();
    expect((await project.add([command('mv a A')])).warnings).toEqual([]);
    await project.undo();
    expect(project.state()).toEqual(before);
  });

  test('two files that differ by case are rolled back one by one', async () => {
    const project = projectWith({ a: 'lower\n', A: 'upper\n' });
    const before = project.state();
    await expect(project.add([append('a', 'x'), command('rm A; exit 1')])).rejects.toThrow('status 1');
    expect(project.state()).toEqual(before);
  });
});
