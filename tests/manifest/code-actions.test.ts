import { expect, test } from 'vitest';
import { prompt } from '../support/actions';
import { createProject, generatorFiles } from '../support/project';

const merge = (fields) => ({ type: 'ast-merge', target: 'c.ts', ...fields });
const prompts = [prompt('name')];

test('a new answer exchanges an item, a wrapper and a statement where they stand', async () => {
  const actions = [
    merge({ path: 'plugins', add: '{{name}}()' }),
    { type: 'ast-wrap', target: 'c.ts', with: 'with{{pascalCase name}}($&)' },
    { type: 'ast-insert', target: 'c.ts', before: 'export default', content: "load('{{name}}');" },
  ];
  const project = createProject({
    ...generatorFiles(actions, { prompts }),
    'c.ts': 'export default { plugins: [] }\n',
  });
  await project.xo(['add', './gen', '-i', 'name=otter']);
  expect(project.read('c.ts')).toBe("load('otter')\nexport default withOtter({ plugins: [otter()] })\n");
  project.write({ 'c.ts': 'load("otter");\nmine();\nexport default my(withOtter({ plugins: [otter(), mine] }));\n' });
  const { status, output } = await project.xo(['update', '-i', 'name=seal']);
  expect(status, output).toBe(0);
  expect(project.read('c.ts')).toBe(
    'load("seal");\nmine();\nexport default my(withSeal({ plugins: [seal(), mine] }));\n',
  );
});

test("a renamed item leaves the user's changed one, and is added beside it", async () => {
  const generator = generatorFiles([merge({ add: '{{name}}()' })], { prompts });
  const project = createProject({ ...generator, 'c.ts': 'export default [];\n' });
  await project.xo(['add', './gen', '-i', 'name=otter']);
  project.write({ 'c.ts': 'export default [otter(1)];\n' });
  expect((await project.xo(['update', '-i', 'name=seal'])).output).toContain('It stays');
  expect(project.read('c.ts')).toBe('export default [otter(1), seal()];\n');
});

test('an update that drops an edit takes out the objects that it made, but not those that were there', async () => {
  const before = 'export default {\n  css: {},\n};\n';
  const kept = merge({ at: 'export default', path: 'css', set: '{}' });
  const generator = generatorFiles([kept, merge({ path: 'css.postcss.plugins', add: 'a()' })]);
  const project = createProject({ ...generator, 'c.ts': before });
  await project.xo(['add', './gen']);
  expect(project.read('c.ts')).toContain('plugins: [a()]');
  project.write(generatorFiles([kept]));
  await project.xo(['update']);
  expect(project.read('c.ts')).toBe(before);
});

test('an answer with a dot stays one key of a path, and an item that renders empty is left out', async () => {
  const actions = [merge({ path: 'a.{{name}}', add: ['1', '{{#if (eq name "z")}}2{{/if}}'] })];
  const project = createProject({ ...generatorFiles(actions, { prompts }), 'c.ts': 'export default { a: { b: 1 } };' });
  await project.xo(['add', './gen', '-i', 'name=c.d']);
  expect(project.read('c.ts')).toBe("export default { a: { b: 1, 'c.d': [1] } };");
});

test('set takes a number or a boolean as it is', async () => {
  const actions = [merge({ path: 'b', set: false }), merge({ path: 'c', set: 0 })];
  const project = createProject({ ...generatorFiles(actions), 'c.ts': 'export default { a: 1 };' });
  await project.xo(['add', './gen']);
  expect(project.read('c.ts')).toBe('export default { a: 1, b: false, c: 0 };');
});

test('check names each selector and snippet that is wrong whatever the answers are', async () => {
  const actions = [
    merge({ at: '<App>', add: '{{name}}(' }),
    { type: 'ast-wrap', target: 'c.ts', with: 'withIntl(config)' },
    { type: 'ast-insert', target: 'c.ts', before: 'listen', content: 'if (a) {' },
    { type: 'ast-wrap', target: 'c.ts', at: '{{name}}', with: '{{{name}}} $&' },
    { type: 'ast-wrap', target: 'c.ts', with: '<A b={{ c: 1 }}>$&</A>' },
  ];
  const { status, output } = await createProject(generatorFiles(actions, { prompts })).xo(['check', './gen']);
  expect(status).toBe(1);
  for (const field of ['at', 'add', 'with', 'before', 'content'])
    expect(output).toMatch(new RegExp(`"${field}" (can't|must)`));
  expect(output).not.toMatch(/action [45]/);
});
