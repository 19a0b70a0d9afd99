import { describe, expect, test } from 'vitest';
import { call } from '../support/actions';
import { createProject, generatorFiles } from '../support/project';

const title = { name: 'title', type: 'input', message: 'Title?' };
const template = (source, target = 'out', more = {}) => ({ type: 'template', source, target, ...more });

async function check(files, args = ['gen'], options = {}) {
  const project = createProject(files);
  const before = project.state(/^$/);
  const { status, stdout } = await project.xo(['check', ...args, '--json'], options);
  expect(project.state(/^$/)).toEqual(before);
  const result = JSON.parse(stdout);
  expect(status).toBe(result.ok ? 0 : 1);
  return result;
}

const checkLines = (lines) =>
  check(generatorFiles([template('t'), template('t', 'again')], { prompts: [title], files: { t: lines.join('\n') } }));
const placesOf = (faults) => faults.map((error) => error.slice(0, error.indexOf(': ')));

describe('templates', () => {
  test('each typo is one error, with its file and line', async () => {
    const typos = [
      '{{titel}}',
      '{{missing}}',
      '{{ missing }}',
      '{{{missing}}}',
      'KEY={{missing}}',
      '{{user.name}}',
      '{{pascalCase titel}}',
      '{{pascalCas title}}',
      '{{shout title}}',
      '{{#if titel}}{{/if}}',
      '{{#if title}}{{else}}{{missing}}{{/if}}',
      '{{eq title}}',
      '<Card label={{titel}} />',
    ];
    const { faults } = await checkLines(typos);
    expect(placesOf(faults)).toEqual(typos.map((_, index) => `gen/t:${index + 1}`));
    expect(faults[0]).toContain('Did you mean "title"?');
  });

  test("other languages' braces pass", async () => {
    const result = await checkLines([
      '{{ a ? b : c }} {{ a or b }} {{ x | upper }} {{ $t("x") }} {{ $slots }} {{ count + 1 }}',
      '<a style={{ margin: 4 }} animate={{ opacity }} b={{x}} c={{ ...rest }} d={{ a, b }} />',
      '${{ github.sha }} ${{ secrets.TOKEN }} ${{ hashFiles("x") }}',
      '{{ template "x" . }} {{- range .Items }}{{ . }}{{ end }}',
      '\\{{escaped}} {{#each title}}{{anything}}{{/each}} {{[pkg:react]}} {{framework}}',
    ]);
    expect(result).toMatchObject({ ok: true, faults: [] });
    expect(result.warnings).toContainEqual(expect.stringContaining('gen/t:1: {{ a ? b : c }} is kept'));
  });

  test('a typo is found after any number of foreign tags', async () => {
    const { faults } = await checkLines([...Array(150).fill('{{ a ? b : c }}'), '{{titel}}']);
    expect(placesOf(faults)).toEqual(['gen/t:151']);
  });

  test("a typo in a folder's name is one error, and a source with a tag stands for every file it could name", async () => {
    const files = { 'd/{{titel}}/a': '', 'd/{{titel}}/b': '', 'v/one.hbs': '\n{{#if title}}', 'v/notes.md': '{{no}}' };
    const actions = [template('d'), template('v/{{title}}.hbs'), { type: 'copy', source: 'v', target: 'v' }];
    const { faults } = await check(generatorFiles(actions, { prompts: [title], files }));
    expect(placesOf(faults)).toEqual(['gen/d/{{titel}}', 'gen/v/one.hbs:2']);
  });
});

test('every error of a manifest is listed at its line, and nothing runs', async () => {
  const cases = [
    [{ type: 'tempalte' }, 'Did you mean "template"?'],
    [template('absent.hbs'), 'There is no absent.hbs'],
    [template('d/t', '{{titel}}'), '"titel" is not a known name'],
    [template('d/t', '../{{title}}'), 'outside the project'],
    [template('d/t', '.git/config'), 'inside .git'],
    [template('d/t', 'a', { if: 'title ===' }), 'title ==='],
    [template('d/t', 'a', { if: 'tilte' }), 'Did you mean "title"?'],
    [{ type: 'replace', target: 'a', search: '(open', replace: '' }, 'not a valid regex'],
    [{ type: 'replace', target: 'a', search: '({{title}}', replace: '' }, 'not a valid regex'],
    [{ type: 'json', target: 'a', merge: { a: ['{{missing}}'] } }, '{{missing}}'],
    [{ type: 'command', command: 'touch ran {{missing}}' }, '{{missing}}'],
    [{ type: 'script', script: 'd' }, 'There is no d'],
    [call('./absent'), 'no generator at ./absent'],
    [call('xo/vitest', { exmaple: true }), 'Did you mean "example"?'],
  ];
  const head = `{ "name": "a", "type": "feature", "prompts": [${JSON.stringify(title)}], "actions": [`;
  const manifest = `${head}\n${cases.map(([action]) => JSON.stringify(action)).join(',\n')}]}`;
  const { faults } = await check({ 'gen/generator.json': manifest, 'gen/d/t': '' });
  expect(placesOf(faults)).toEqual(cases.map((_, index) => `gen/generator.json:${index + 2}`));
  expect(faults).toEqual(cases.map(([, text]) => expect.stringContaining(text)));
});

describe('several generators', () => {
  const at = (name, actions, more = {}) => generatorFiles(actions, { folder: `.xo/generators/${name}`, ...more });

  test("a called generator knows its caller's answers", async () => {
    const files = {
      ...at('a', [template('t')], { files: { t: '{{title}}' } }),
      ...at('b', [call('a')], { prompts: [title] }),
    };
    expect(await check(files, [])).toMatchObject({ ok: true, generators: ['.xo/generators/a', '.xo/generators/b'] });
  });

  test('a circle of calls is one error, and hides no other', async () => {
    const { faults } = await check({ ...at('a', [call('b')]), ...at('b', [template('absent'), call('a')]) }, []);
    expect(faults).toEqual([expect.stringContaining('no absent'), expect.stringContaining('in a circle')]);
  });

  test('with no path, a folder inside a generator stands for that generator', async () => {
    const files = { ...at('a', [], { files: { 'files/t': '' } }), ...at('b', [template('absent')]) };
    expect(await check(files, [], { cwd: '.xo/generators/a/files' })).toMatchObject({ ok: true });
  });
});

test('says what it found in words, and where there is nothing to check', async () => {
  const project = createProject({ ...generatorFiles([]), 'bad/generator.json': '{\n"name": }', empty: {} });
  const [good, bad, none] = await Promise.all(['gen', 'bad', 'empty'].map((path) => project.xo(['check', path])));
  expect(good).toMatchObject({ status: 0, stdout: 'No errors in gen.\n' });
  expect(bad).toMatchObject({ status: 1, stdout: expect.stringMatching(/^bad\/generator.json:2: .*\n1 error in bad/) });
  expect(none).toMatchObject({ status: 1, stderr: expect.stringContaining('xo add xo/generator') });
});
