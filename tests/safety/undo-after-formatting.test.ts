import { expect, test } from 'vitest';
import { template } from '../support/actions';
import { projectWith } from './support';

const WRITTEN = "export const a = { b: 'c', d: [1, 2] }\n";
const FORMATTED = 'export const a = {\n  b: "c",\n  d: [1, 2],\n};\n';

async function generated(target, files = {}) {
  const project = projectWith(files);
  const before = project.state();
  await project.add([template('t', target)], { files: { t: WRITTEN } }, { force: true });
  return { ...project, before };
}

test.each([
  ['created', {}],
  ['overwritten', { 'a.ts': 'export {};\n' }],
])('a file that was %s and then formatted is undone', async (_, files) => {
  const project = await generated('a.ts', files);
  project.write({ 'a.ts': FORMATTED });
  await project.undo();
  expect(project.state()).toEqual(project.before);
});

test.each([
  ['a comment', 'a.ts', `${FORMATTED}// mine\n`],
  ['another string', 'a.ts', FORMATTED.replace('"c"', '"c "')],
  ['layout in an unknown format', 'a.txt', FORMATTED],
])('%s counts as an edit', async (_, target, text) => {
  const project = await generated(target);
  project.write({ [target]: text });
  await expect(project.undo()).rejects.toMatchObject({ code: 'UNDO_REFUSED' });
  expect(project.read(target)).toBe(text);
});
