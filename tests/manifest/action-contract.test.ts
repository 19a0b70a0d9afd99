// What every action must do. A new action needs a sample here, and nothing else.
import { describe, expect, test } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { ACTIONS } from '../../src/frontends/manifest/actions/registry';
import { check } from '../../src/operations/check';
import { append, call, command, prompt, template } from '../support/actions';
import { generatorFiles, json } from '../support/project';
import { createStory } from '../update/story';

interface Sample {
  /** The action in a version that brings `word` into the project: "otter" in the first, and "heron" in the next. */
  action(word: string): Record<string, unknown>;
  /** The project's files. */
  before?: Record<string, string>;
  /** The generator's files. */
  files?(word: string): Record<string, string>;
  /** Whether the project shows the action's effect. By default, one of its files holds the word. */
  shows?(word: string, state: Record<string, string>): boolean;
  /** Only undo can take it back. */
  isIrreversible?: boolean;
  /** A changed version is carried out beside the old one, not in its place. */
  accumulates?: boolean;
}

const CONFIG = { 'config.ts': "import react from 'react';\n\nrun();\n\nexport default { plugins: [react()] };\n" };
const inConfig = (type, fields): Sample => ({
  before: CONFIG,
  action: (word) => ({ type, target: 'config.ts', ...fields(word) }),
});
const once = { isIrreversible: true, accumulates: true };

const SAMPLES: Record<string, Sample> = {
  template: { action: () => template('t', 'src/out.ts'), files: (word) => ({ t: `// {{generatorName}} ${word}\n` }) },
  copy: { action: () => ({ type: 'copy', source: 't', target: 'src' }), files: (word) => ({ 't/out.txt': word }) },
  append: { before: { notes: 'mine\n' }, action: (word) => append('notes', `${word}\n`) },
  inject: inConfig('inject', (word) => ({ after: 'run();', content: `${word}();` })),
  lines: {
    before: { '.gitignore': 'dist\n' },
    action: (word) => ({ type: 'lines', target: '.gitignore', lines: [word] }),
  },
  replace: inConfig('replace', (word) => ({ search: 'run', replace: word })),
  json: { action: (word) => ({ type: 'json', target: 'package.json', deep: true, merge: { tool: { name: word } } }) },
  package: { action: (word) => ({ type: 'package', dependencies: { [word]: '^1.0.0' }, scripts: { go: word } }) },
  yaml: {
    before: { 'ci.yml': '# mine\njobs:\n  test: yes\n' },
    action: (word) => ({ type: 'yaml', target: 'ci.yml', merge: { jobs: { lint: { steps: [word] } } } }),
  },
  env: { before: { '.env': 'MINE=1\n' }, action: (word) => ({ type: 'env', key: 'ANIMAL', value: word }) },
  'ast-add-import': inConfig('ast-add-import', (word) => ({ from: word, import: word })),
  'ast-merge': inConfig('ast-merge', (word) => ({ path: 'build.plugins', add: `${word}()` })),
  'ast-wrap': inConfig('ast-wrap', (word) => ({ with: `${word}($&)` })),
  'ast-insert': inConfig('ast-insert', (word) => ({ after: 'run()', content: `${word}();` })),
  delete: {
    ...once,
    before: { 'old/otter': '', 'old/heron': '', 'old/stays': '' },
    action: (word) => ({ type: 'delete', target: `old/${word}` }),
    shows: (word, state) => !(`old/${word}` in state),
  },
  command: { ...once, action: (word) => command(`echo ${word} > ${word}.log`) },
  script: {
    ...once,
    action: () => ({ type: 'script', script: 's.cjs' }),
    files: (word) => ({ 's.cjs': `require('fs').writeFileSync('${word}.log', '${word}');` }),
  },
  'xo-call': {
    action: (word) => call('./inner', { word }),
    files: () =>
      generatorFiles([template('t', 'out')], {
        folder: 'inner',
        name: 'test/inner',
        prompts: [prompt('word')],
        files: { t: '{{word}}\n' },
      }),
  },
};

test('every action has a sample', () => {
  expect(Object.keys(SAMPLES).sort()).toEqual(ACTIONS.map(({ type }) => type).sort());
});

describe.each(Object.entries(SAMPLES))('%s', (type, sample) => {
  const marker = template('marker', 'marker');

  function setUp() {
    const story = createStory({ 'package.json': json({ name: 'demo' }), ...sample.before });
    const state = () => story.state(/^(gen|\.xo)(\/|$)/);
    const publish = (word, more = []) =>
      story.release([marker, ...(word ? [sample.action(word)] : []), ...more], {
        files: { marker: '', ...(word && sample.files?.(word)) },
      });
    const shows = (word) => sample.shows?.(word, state()) ?? Object.values(state()).join().includes(word);
    return { ...story, state, publish, shows, start: state() };
  }

  test('is checked, previewed, run once, and undone', async () => {
    const story = setUp();
    story.publish('otter');
    expect(sample.action('otter').type).toBe(type);
    expect(await check({ path: `${story.root}/gen`, offline: true }, quietHost())).toMatchObject({
      ok: true,
      warnings: [],
    });

    const lines: string[] = [];
    const preview = await story.add({}, { diff: true, log: (line) => lines.push(line) });
    expect(lines).toContainEqual(expect.stringContaining(`[dry-run] ${type}: `));
    expect(story.state()).toEqual(story.start);

    const run = await story.add();
    expect([run.warnings, story.shows('otter')]).toEqual([[], true]);
    if (run.commands.length === 0) expect(preview.changes).toMatchObject(run.changes);
    expect(preview.commands).toEqual(run.commands);
    expect(await story.add()).toMatchObject({ ok: true, id: null, changes: [] });

    await story.undo();
    expect(story.state()).toEqual(story.start);
  });

  test('is rolled back when a later action fails', async () => {
    const story = setUp();
    story.publish('otter', [command('exit 1')]);
    await expect(story.add()).rejects.toMatchObject({ code: 'COMMAND_FAILED' });
    expect(story.state()).toEqual(story.start);
  });

  test('is added, changed and dropped by an update', async () => {
    const story = setUp();
    story.publish(undefined);
    await story.add();
    const without = story.state();

    story.publish('otter');
    expect([await story.update(), story.shows('otter')]).toMatchObject([{ ok: true, warnings: [] }, true]);
    expect((await story.update({ check: true })).updates).toEqual([]);

    story.publish('heron');
    expect(await story.update()).toMatchObject({ ok: true, warnings: [] });
    expect([story.shows('heron'), story.shows('otter')]).toEqual([true, Boolean(sample.accumulates)]);
    const changed = story.state();

    story.publish(undefined);
    expect((await story.update()).ok).toBe(true);
    expect(story.state()).toEqual(sample.isIrreversible ? changed : without);
  });

  test('is removed with no undo data, or named if it cannot be', async () => {
    const story = setUp();
    story.publish('otter');
    await story.add();
    story.write({ '.xo/local': null });
    const { notReversed, warnings } = await story.remove();
    if (sample.isIrreversible) expect([...notReversed, ...warnings]).toHaveLength(1);
    else expect([story.state(), notReversed, warnings]).toEqual([story.start, [], []]);
    expect(story.records()).toEqual([]);
  });
});
