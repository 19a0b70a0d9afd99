import { expect, test } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { draftGenerator } from '../../src/frontends/manifest/extract/draft-generator';
import { replay } from '../../src/frontends/manifest/extract/replay';
import { workAtPaths } from '../../src/frontends/manifest/extract/work';
import { projectWith, projectWithWork } from './support';

const FILES = { 'src/Card/Card.js': 'export const Card = 1;\n' };
const CARD = { paths: ['src/Card'], name: 'Card' };

test('it has a preview, is in the history, and can be undone', async () => {
  const project = projectWith(FILES);
  const start = project.state();
  const args = ['extract', 'Card', '--name', 'Card', '--as', 'card'];
  const preview = JSON.parse((await project.xo([...args, '--diff', '--json'], { cwd: 'src' })).stdout);
  expect(preview).toMatchObject({ ok: true, dryRun: true, id: null, generator: 'card', omitted: [] });
  expect(preview.changes.map(({ diff }) => diff).join('')).toContain('+export const {{pascalCase name}} = 1;');
  expect(project.has('.xo')).toBe(false);

  expect((await project.xo(args, { cwd: 'src' })).stdout).toMatch(/Next: xo run card <name>\n$/);
  expect(project.state(/^\.xo/)).toEqual(start);
  expect((await project.xo(['history'])).stdout).toContain('extraction of card');
  expect((await project.xo(['undo'])).status).toBe(0);
  expect(project.state()).toEqual(start);
});

test('--force replaces a generator whole', async () => {
  const project = projectWith({ ...FILES, '.xo/generators/made/generator.json': '{}', '.xo/generators/made/old': '' });
  await expect(project.tryExtract(CARD)).rejects.toMatchObject({ code: 'FILES_IN_THE_WAY' });
  await project.extract({ ...CARD, force: true });
  expect(project.has('.xo/generators/made/old')).toBe(false);
});

test.each([
  [{ name: undefined }, 'USAGE', '--name Card'],
  [{ name: '2' }, 'USAGE', 'starts with a letter'],
  [{ name: 'Car' }, 'INVALID_ANSWER', 'is not in the paths'],
  [{ as: '../x' }, 'USAGE', 'letters, digits and dashes'],
  [{ as: 'group', force: true }, 'FILES_IN_THE_WAY', 'is not a generator'],
  [{ paths: [] }, 'USAGE', '--since'],
  [{ paths: ['../home'] }, 'FORBIDDEN_PATH', 'outside the project'],
  [{ paths: ['away'] }, 'FORBIDDEN_PATH', 'outside the project'],
  [{ paths: ['missing'] }, 'SOURCE_NOT_FOUND', 'no file or folder missing'],
  [{ since: 'HEAD' }, 'REPOSITORY_NOT_FOUND', 'not in a git repository'],
])('%j is refused', async (options, code, words) => {
  const project = projectWith({ ...FILES, away: { link: '../home' }, '.xo/generators/group/a/generator.json': '{}' });
  const start = project.state();
  const error = await project.tryExtract({ ...CARD, ...options }).catch((thrown) => thrown);
  expect([error.code, `${error.message} ${error.hint}`]).toEqual([code, expect.stringContaining(words)]);
  expect(project.state()).toEqual(start);
});

test('a ref must be a commit from before some work', async () => {
  const project = projectWithWork(FILES, {});
  for (const [since, code] of [
    ['nope', 'REF_NOT_FOUND'],
    ['--all', 'REF_NOT_FOUND'],
    ['HEAD', 'SOURCE_NOT_FOUND'],
  ]) {
    await expect(project.tryExtract({ since, name: 'Card' })).rejects.toMatchObject({ code });
  }
});

test('it asks for the names, and suggests them', async () => {
  const project = projectWith(FILES);
  const host = quietHost({ ask: async (question) => question.default });
  const { generator, spellings } = await project.tryExtract({ paths: ['src/Card'], as: undefined }, host);
  expect([generator, spellings]).toEqual(['card', [{ text: 'Card', tag: '{{pascalCase name}}' }]]);
});

test('a replay that differs from the code is an error that shows the difference', async () => {
  const { root } = projectWith(FILES);
  const draft = draftGenerator(workAtPaths(root, CARD.paths), { root, ...CARD, generator: 'card' });
  draft.expected.set('src/Card/Card.js', { bytes: Buffer.from('export const Card = 2;\n'), canRun: false });
  await expect(replay(draft, 'Card', quietHost())).rejects.toThrow('-export const Card = 2;');
});

test('nothing is written through a folder of generators that leaves the project', async () => {
  const project = projectWith({ ...FILES, '../outside': {}, '.xo/generators': { link: '../../outside' } });
  await expect(project.tryExtract(CARD)).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
  expect(project.has('../outside/made')).toBe(false);
});

test('--force does not delete a generator that is a git repository', async () => {
  const own = { '.xo/generators/made/generator.json': '{}', '.xo/generators/made/.git/HEAD': 'mine' };
  const project = projectWith({ ...FILES, ...own });
  await expect(project.tryExtract({ ...CARD, force: true })).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
  expect(project.read('.xo/generators/made/.git/HEAD')).toBe('mine');
});
