import { describe, expect, test } from 'vitest';
import { append, call, env, prompt, template } from '../support/actions';
import { createStory } from './story';

const service = (verb) =>
  `import { db } from './db';\n\nexport function find(id) {\n  return db.${verb}('{{n}}', id);\n}\n\nexport function drop(id) {\n  return db.drop(id);\n}\n`;
const COMMIT = 'git add -A && git commit -qm work';

function withService() {
  const story = createStory();
  const publish = (verb, target = 'src/{{n}}.ts', source = 't') =>
    story.release([template(source, target)], { prompts: [prompt('n')], files: { [source]: service(verb) } });
  publish('get');
  return { ...story, publish };
}

describe('a path that the generator changes', () => {
  test.each([
    ['with its template', 'lib/{{n}}.ts', 't'],
    ['and whose template is renamed too', 'lib/{{n}}.ts', 'other'],
    ['by letter case', 'src/Otter.ts', 't'],
    ['into a folder of the same name', 'src/{{n}}.ts/index.ts', 't'],
  ])('%s takes the edits along, and undo brings them back', async (_, target, source) => {
    const story = withService();
    await story.add({ n: 'otter' });
    story.sh('echo "// mine" >> src/otter.ts');
    story.publish('fetch', target, source);
    const before = story.state();
    const file = target.replace('{{n}}', 'otter');
    const { changes } = await story.update();
    expect(changes.map(({ kind, path }) => `${kind} ${path}`).sort()).toEqual([
      `create ${file}`,
      'delete src/otter.ts',
    ]);
    expect(story.read(file)).toBe(`${service('fetch').replace('{{n}}', 'otter')}// mine\n`);
    await story.undo();
    expect(story.state()).toEqual(before);
  });

  test('never overwrites a file that is in the new place', async () => {
    const story = withService();
    await story.add({ n: 'otter' });
    story.sh('echo "// edited" >> src/otter.ts; echo "// mine" > src/seal.ts');
    expect((await story.update({ answers: { n: 'seal' } })).conflicts).toEqual(['src/seal.ts']);
    expect([story.read('src/otter.ts'), story.read('src/seal.ts')]).toEqual([
      expect.stringContaining('// edited'),
      expect.stringContaining('// mine'),
    ]);
  });

  test("takes another generator's edits of that file along", async () => {
    const story = withService();
    const adds = (word) =>
      story.release([{ type: 'ast-insert', target: 'src/otter.ts', content: `${word}();` }], {
        folder: 'other',
        name: 'test/other',
      });
    adds('trace');
    await story.add({ n: 'otter' });
    await story.add({}, { generator: './other' });
    await story.update({ generator: 'test/gen', answers: { n: 'seal' } });
    adds('audit');
    expect(await story.update()).toMatchObject({ ok: true, warnings: [] });
    expect(story.read('src/seal.ts')).toMatch(/^import.*\n\naudit\(\);\n\nexport function find/);
  });

  test("is not one item's file becoming another item's, also through a call", async () => {
    const story = createStory();
    const parts = prompt('parts', { type: 'multiselect', choices: ['a', 'b', 'c'] });
    story.release([{ ...call('./one', { n: '{{item}}' }), each: 'parts' }], { prompts: [parts] });
    story.release([template('t', '{{n}}.ts')], {
      folder: 'gen/one',
      name: 'test/one',
      prompts: [prompt('n')],
      files: { t: service('get') },
    });
    await story.add({ parts: ['a', 'b'] });
    story.sh('echo "// mine" >> a.ts');
    const { changes, warnings } = await story.update({ answers: { parts: ['b', 'c'] } });
    expect([changes, warnings]).toEqual([
      [{ kind: 'create', path: 'c.ts' }],
      [expect.stringContaining('no longer makes a.ts')],
    ]);
    expect(story.read('c.ts')).not.toContain('mine');
  });
});

describe('a file that only edits made', () => {
  const lines = (target, line) => ({ type: 'lines', target, lines: ['top', line] });
  const fields = { prompts: [prompt('n')] };

  test.each([
    [append('{{n}}/f', '{{n}}\n'), 'mine\n'],
    [lines('{{n}}/f', '{{n}}'), 'mine\n'],
    [{ type: 'json', target: '{{n}}/f', merge: { same: 1, n: '{{n}}' } }, '\n'],
    [{ type: 'yaml', target: '{{n}}/f', merge: { same: 1, n: '{{n}}' } }, 'mine: 1\n'],
    [{ ...env('N', 'a-{{n}}'), target: '{{n}}/f' }, 'MINE=1\n'],
  ])('moves with every new answer, and takes the edits along (%#)', async (action, mine) => {
    const story = createStory();
    story.release([action], fields);
    await story.add({ n: 'otter' });
    const text = story.read('otter/f') + mine;
    story.write({ 'otter/f': text, '.xo/local': null });
    for (const n of ['seal', 'mole']) expect((await story.update({ answers: { n } })).warnings).toEqual([]);
    expect([story.read('mole/f'), story.has('otter'), story.has('seal')]).toEqual([
      text.replace('otter', 'mole'),
      false,
      false,
    ]);
  });

  test.each([
    ['the author has changed the target', 'seal', {}],
    ['its new place is taken', '{{n}}', { seal: 'other\n' }],
  ])('stays and is named if %s', async (_, target, files) => {
    const story = createStory(files);
    story.release([lines('{{n}}', 'x')], fields);
    await story.add({ n: 'otter' });
    story.sh('echo mine >> otter');
    story.release([lines(target, 'x')], fields);
    const { warnings } = await story.update({ answers: { n: 'seal' } });
    expect([warnings, story.read('otter')]).toEqual([[expect.stringContaining('seal in place of otter')], 'mine\n']);
  });

  test('is not one that the project had first', async () => {
    const story = createStory({ otter: 'mine\n' });
    story.release([lines('{{n}}', 'x')], fields);
    await story.add({ n: 'otter' });
    expect((await story.update({ answers: { n: 'seal' } })).warnings).toEqual([]);
    expect(['otter', 'seal'].map(story.read)).toEqual(['mine\n', 'top\nx\n']);
  });
});

describe('a file that the user moved', () => {
  test.each(['a\nv2\nb\n', 'a\nb\n'])('is named while it has conflict markers (%j)', async (next) => {
    const story = createStory();
    const publish = (t) => story.release([template('t', 'a.txt')], { files: { t } });
    publish('a\nv1\nb\n');
    await story.add();
    story.edit('a.txt', 'v1', 'mine');
    publish(next);
    await story.update();
    story.sh('mv a.txt b.txt');
    story.write({ 'guide.txt': '<<<<<<< yours\nthis\n=======\nthat\n>>>>>>> generator\n' });
    expect(await story.update({ check: true })).toMatchObject({ ok: false, conflicts: ['b.txt'] });
    await expect(story.update()).rejects.toMatchObject({ code: 'UNRESOLVED_CONFLICTS' });
  });

  test.each([
    ['with no git', 'mkdir lib && mv src/otter.ts lib/store.ts'],
    ['in the index', `git init -q && ${COMMIT} && mkdir lib && git mv src/otter.ts lib/store.ts`],
    [
      'twice, and then rewritten',
      `git init -q && ${COMMIT} && git mv src/otter.ts a.ts && ${COMMIT} && mkdir lib && git mv a.ts lib/store.ts && ${COMMIT} && seq 200 | sed 's,^,// ,' >> lib/store.ts`,
    ],
  ])('%s is followed, by later updates and by remove too', async (_, move) => {
    const story = withService();
    await story.add({ n: 'otter' });
    story.sh(move);
    for (const verb of ['fetch', 'load']) {
      story.publish(verb);
      expect(await story.update()).toMatchObject({ warnings: [], changes: [{ kind: 'modify', path: 'lib/store.ts' }] });
      expect(story.read('lib/store.ts')).toContain(`db.${verb}(`);
    }
    await story.remove('test/gen', { force: true });
    expect(story.has('lib')).toBe(false);
  });

  test.each([
    ['there are two copies', 'cp src/otter.ts a.ts && mv src/otter.ts b.ts'],
    ['its likeness was made for something else', 'sed s/otter/mole/ src/otter.ts > src/mole.ts && rm src/otter.ts'],
    ['its copy stood beside it', `cp src/otter.ts a.ts && git init -q && ${COMMIT} && rm src/otter.ts && ${COMMIT}`],
    ['only a backup is left', 'mv src/otter.ts src/otter.ts.bak'],
  ])('is named and not guessed when %s', async (_, move) => {
    const story = withService();
    await story.add({ n: 'otter' });
    story.sh(move);
    story.publish('fetch');
    expect(await story.update()).toMatchObject({
      changes: [],
      warnings: [expect.stringContaining('src/otter.ts is gone')],
    });
  });

  test("is not taken for another run's file", async () => {
    const story = withService();
    const { id } = await story.add({ n: 'otter' });
    story.sh(`git init -q && ${COMMIT} && rm src/otter.ts`);
    await story.add({ n: 'otters' });
    story.sh(COMMIT);
    story.publish('fetch');
    expect(await story.update({ generator: id })).toMatchObject({
      changes: [],
      warnings: [expect.stringContaining('is gone')],
    });
  });

  test.each([
    ['by git', 'vite.config.js', `git init -q && ${COMMIT} && git mv vite.config.js vite.config.ts`],
    ['by the list of targets', ['vite.config.ts', 'vite.config.js'], 'mv vite.config.js vite.config.ts'],
  ])('gets the new version of an edit, found %s', async (_, target, move) => {
    const story = createStory({ 'vite.config.js': 'export default { plugins: [] };\n' });
    const publish = (add) => story.release([{ type: 'ast-merge', target, path: 'plugins', add }]);
    publish('a()');
    await story.add();
    story.sh(move);
    publish('a(1)');
    await story.update();
    expect(story.read('vite.config.ts')).toBe('export default { plugins: [a(1)] };\n');
  });
});
