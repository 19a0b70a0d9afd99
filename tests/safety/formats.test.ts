import { expect, test } from 'vitest';
import { history, update } from '../../src/entries/library';
// A project after one run, as format 1 stores it. Never regenerate it: every release must go on reading it.
// It is one file because git would ignore a real .xo/local, and could convert the line endings of its data.
import FORMAT_1 from './format-1.json';
// The same for a run that was killed in its second command.
import KILLED from './format-1-killed.json';
import { projectWith } from './support';

const named = (ending) => String(Object.keys(FORMAT_1).find((file) => file.match(ending)));
const [RECORD, UNDO_DATA] = [named(/applied/), named(/\.jsonl$/)];

async function expectUndone(project) {
  await project.undo();
  expect(['index.ts', 'notes.txt'].map(project.read)).toEqual(['// all\n', 'old\n']);
  expect(['src', '.xo/applied'].map(project.has)).toEqual([false, false]);
}

test('format 1 is listed and undone', async () => {
  const project = projectWith(FORMAT_1);
  const files = ['src/otter.ts', 'index.ts', 'notes.txt'];
  expect(await history({ dir: project.root })).toMatchObject([{ generator: 'test/part', files, undoable: true }]);
  await expectUndone(project);
});

test('format 1 is updated, and both are undone', async () => {
  const project = projectWith({ ...FORMAT_1, 'gen/part.hbs': 'export const {{name}} = 2;\n' });
  await update({ dir: project.root, cwd: project.root });
  expect(project.read('src/otter.ts')).toBe('export const otter = 2;\n');
  await project.undo();
  await expectUndone(project);
});

test('a journal of format 1 is recovered', async () => {
  const journal = UNDO_DATA.replace('runs/', '').replace('.jsonl', '.journal');
  await expectUndone(
    projectWith({ ...FORMAT_1, [UNDO_DATA]: null, [journal]: FORMAT_1[UNDO_DATA], 'notes.txt': 'old\n' }),
  );
});

test('a run of the first release that was killed is recovered', async () => {
  const project = projectWith(KILLED);
  expect(await project.undo()).toMatchObject({ undone: null });
  expect(['a.txt', 'notes.txt'].map(project.read)).toEqual(['mine\n', 'old\n']);
  expect(project.has('src')).toBe(false);
});

test('data of format 1, which has no checksums, is refused when a power cut left only zeros', async () => {
  const data = named(/\.data$/);
  const project = projectWith({ ...FORMAT_1, [data]: Buffer.alloc(Buffer.byteLength(FORMAT_1[data])) });
  const before = project.state();
  await expect(project.undo()).rejects.toThrow(`${data} is damaged`);
  expect(project.state()).toEqual(before);
});

test.each([RECORD, UNDO_DATA])('%s from a newer xo is an error that names it', async (file) => {
  const project = projectWith({ ...FORMAT_1, [file]: FORMAT_1[file].replace(/("format": ?)1/, '$1999') });
  const before = project.state(/^$/);
  await expect(project.undo()).rejects.toThrow(`${file} was written by a newer xo`);
  expect(project.state(/^$/)).toEqual(before);
});
