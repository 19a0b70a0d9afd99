import { describe, expect, test } from 'vitest';
import { append, call, command, prompt, template } from '../support/actions';
import { generatorFiles, json, WITH_PRETTIER } from '../support/project';
import { local, withGenerator } from './support';

test('vars are worked out when first needed, from answers, signals and each other', async () => {
  const project = withGenerator([append('{{file}}', '{{folder}}')], {
    vars: {
      ext: "language === 'typescript' ? 'ts' : 'js'",
      file: "pascalCase(part) + '.' + ext",
      never: 'missing.length',
    },
    prompts: [prompt('part'), prompt('folder', { default: 'beside {{file}}' })],
  });
  await project.run({ answers: { part: 'user card' } });
  expect(project.read('UserCard.js')).toBe('beside UserCard.js');
});

test('vars that need each other are refused', async () => {
  const project = withGenerator([append('a', '{{one}}')], { vars: { one: 'two', two: 'one' } });
  expect(await project.refusal()).toMatch(/^INVALID_MANIFEST[\s\S]*one/);
});

test('each repeats an action, and its condition sees the item', async () => {
  const project = withGenerator(
    [append('{{item}}.txt', '{{item}}', { each: "parts.split(',')", if: "item !== 'b'" })],
    { prompts: [prompt('parts')] },
  );
  expect((await project.run({ answers: { parts: 'a,b,c' } })).changes.map(({ path }) => path)).toEqual([
    'a.txt',
    'c.txt',
  ]);
  const notAList = withGenerator([append('a', 'x', { each: 'projectName' })]);
  expect(await notAList.refusal()).toContain('"each" must give a list');
});

test('of a list of targets the first that exists is edited, or else the first', async () => {
  const project = withGenerator([append(['a', 'b', 'c'], 'x'), append(['d', 'e'], 'x')], { before: { b: '', c: '' } });
  expect((await project.run()).changes.map(({ path }) => path)).toEqual(['b', 'd']);
});

test('a file or a folder whose name renders empty is left out', async () => {
  const files = { 't/{{#if docs}}docs{{/if}}/a.md': '', 't/{{#if docs}}README.md{{/if}}': '', 't/b': '' };
  const project = withGenerator([template('t', '.')], { files, prompts: [prompt('docs', { type: 'confirm' })] });
  expect((await project.run({ answers: { docs: false } })).changes.map(({ path }) => path)).toEqual(['b']);
});

test('a message follows a run that changed something, and a run that did not says why', async () => {
  const project = withGenerator([append('a', 'x')], { message: 'Next: {{packageManager}} test' });
  expect((await project.xo(['add', './gen', '--dry-run'])).stdout).not.toContain('Next');
  expect((await project.xo(['add', './gen'])).stdout).toMatch(/xo undo\n\nNext: npm test\n$/);
  expect((await project.xo(['add', './gen'])).stdout).toBe(
    'test/gen: no file changed.\nThe project already has all that it would add.\n',
  );
});

test('a rule can be a condition, with its own message', async () => {
  const project = withGenerator([append('a', 'x')], {
    detects: [{ if: "signals['pkg:vue'] || signals['pkg:react']", message: 'It needs React or Vue.' }],
  });
  expect(await project.refusal()).toContain('does not fit this project:\n  It needs React or Vue.');
});

test.each([
  ['.', 'FORBIDDEN_PATH'],
  ['..', 'FORBIDDEN_PATH'],
  ['.git', 'FORBIDDEN_PATH'],
  ['.xo', 'FORBIDDEN_PATH'],
  ['out/file', 'FORBIDDEN_PATH'],
])('delete refuses %s', async (target, code) => {
  const project = withGenerator([{ type: 'delete', target }], {
    before: { '.git/HEAD': '', '../outside/file': '', out: { link: '../outside' } },
  });
  expect(await project.refusal()).toContain(code);
});

test('an answer that leaves a path empty is asked for again', async () => {
  const project = withGenerator([append('src/{{kebabCase part}}/index.ts', '// x')], { prompts: [prompt('part')] });
  const answers = ['!!', 'otter'];
  expect((await project.run({ ask: async () => answers.shift() })).changes).toEqual([
    { kind: 'create', path: 'src/otter/index.ts' },
  ]);
});

describe('the syntax check', () => {
  const breaking = { type: 'inject', target: 'a.ts', after: 'run(', content: 'a b' };

  test('refuses to break a file and shows the place, unless forced', async () => {
    const project = withGenerator([breaking], { before: { 'a.ts': 'run(\n);\n' } });
    expect(await project.refusal()).toMatch(/^BROKEN_SYNTAX .*\n {2}a\.ts:2:\d+: .*\n +a b\n +\^/);
    expect((await project.run({ force: true })).warnings).toEqual([expect.stringContaining('a.ts:2')]);
  });

  test('looks only at the end result, and only at files that parsed', async () => {
    const fixed = withGenerator([append('a.ts', 'if (a) {'), append('a.ts', '}')], { before: { 'a.ts': 'run();\n' } });
    const broken = withGenerator([breaking], { before: { 'a.ts': 'run(\n' } });
    for (const project of [fixed, broken]) expect(await project.run()).toMatchObject({ ok: true, warnings: [] });
  });

  test.each([
    ['a.json', '{ "a": 1 }\n', '// note'],
    ['a.yml', 'a: 1\n', 'a: [2'],
  ])('covers %s, also after a command', async (file, text, content) => {
    const project = withGenerator([append(file, content), command('true')], { before: { [file]: text } });
    expect(await project.refusal()).toContain('BROKEN_SYNTAX');
  });
});

describe('format', () => {
  const before = {
    ...WITH_PRETTIER,
    '.prettierrc': json({ semi: false }),
    'tidy.ts': 'one()\n',
    'untidy.ts': 'one(  );\n',
  };
  const actions = [template('t', 'new.ts'), append('tidy.ts', 'two(  );'), append('untidy.ts', 'two(  );')];
  const files = { t: 'three(  );\n' };

  test('covers new files and those that were formatted, and the diff shows the final bytes', async () => {
    const project = withGenerator(actions, { before, files, format: true });
    expect((await project.run({ diff: true })).changes[0].diff).toContain('+three()\n');
    await project.run();
    expect(['new.ts', 'tidy.ts'].map(project.read)).toEqual(['three()\n', 'one()\n\ntwo()\n']);
    expect(project.read('untidy.ts')).toMatch(/^one\( {2}\);\s+two\( {2}\);/);
    expect((await project.run()).changes).toEqual([]);
  });

  test.each([
    [true, '--no-format', 'three(  );\n'],
    [undefined, '--format', 'three()\n'],
    [undefined, '--yes', 'three(  );\n'],
  ])('%s in the manifest, with %s', async (format, flag, wanted) => {
    const project = withGenerator(actions, { before, files, format });
    await project.xo(['add', './gen', flag]);
    expect(project.read('new.ts')).toBe(wanted);
  });
});

describe('several generators', () => {
  test('are one run, with one undo, and an unknown one changes nothing', async () => {
    const project = withGenerator([append('a', 'x')], {
      before: local('b', [append('a', '{{word}}')], { requires: ['test/gen'], prompts: [prompt('word')] }),
    });
    const start = project.state();
    expect(await project.xo(['add', './gen', 'nothing'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('-i name=value'),
    });
    expect(project.state()).toEqual(start);
    expect((await project.xo(['add', './gen', 'test/b', '-i', 'word=y'])).stdout).toContain(
      'test/gen, test/b: 1 created.',
    );
    expect(project.read('a')).toBe('x\ny');
    await project.xo(['undo']);
    expect(project.state()).toEqual(start);
  });

  test("a plopfile's generator wins over the built-in of its name", async () => {
    const plopfile =
      "module.exports = (plop) => plop.setGenerator('prettier', { prompts: [], actions: [{ type: 'add', path: 'ours' }] });";
    const project = withGenerator([], { before: { 'plopfile.js': plopfile } });
    expect((await project.xo(['add', 'vitest', 'prettier'])).stderr).toContain(
      'name the built-in generator as xo/prettier',
    );
    expect((await project.xo(['add', 'prettier'])).status).toBe(0);
    expect([project.has('ours'), project.has('.prettierignore')]).toEqual([true, false]);
  });

  test('calls that multiply are stopped at the limit', async () => {
    const fan = (to) => [{ ...call(`../${to}`), each: "'0123456789'.split('')" }];
    const levels = [1, 2, 3, 4, 5].map((level) =>
      generatorFiles(level < 5 ? fan(level + 1) : [], { folder: String(level), name: `test/${level}` }),
    );
    const project = withGenerator(fan(1), { before: Object.assign({}, ...levels) });
    expect(await project.refusal()).toMatch(/^LIMIT .* calls/);
  });
});

test('a diff carries the run bit, so that git applies it whole', async () => {
  const actions = ['new.sh', 'old.sh'].map((target) => ({ type: 'copy', source: 's', target, overwrite: true }));
  const project = withGenerator(actions, {
    files: { s: { text: 'true\n', mode: 0o755 } },
    before: { 'old.sh': 'false\n' },
  });
  project.write({ '../patch': (await project.run({ diff: true })).changes.map(({ diff }) => diff).join('') });
  expect(project.sh('git apply ../patch 2>&1 && ./new.sh && ./old.sh && echo ran')).toBe('ran\n');
});
