import fs from 'node:fs';
import { expect, test } from 'vitest';
import { password, prompt } from '../support/actions';
import { withGenerator } from './support';

const manifest = (actions) => `{"name":"a/b","type":"feature","actions":[${actions}]}`;

test("the manifest's long numbers and order of keys reach the file", async () => {
  const merge = '{"z":1.10,"404":12345678901234567891}';
  const actions = ['json', 'yaml'].map((type) => `{"type":"${type}","target":"a.${type}","merge":${merge}}`);
  const before = { 'gen/generator.json': manifest(actions), 'a.yaml': 'b: 1\n' };
  const { run, read } = withGenerator([], { before });
  await run();
  expect(read('a.json')).toBe('{\n  "z": 1.10,\n  "404": 12345678901234567891\n}\n');
  expect(read('a.yaml')).toBe('b: 1\nz: 1.10\n"404": 12345678901234567891\n');
});

test.each([
  [{}, "const { a } = require('m');\n"],
  [{ type: 'module' }, "import { a } from 'm';\n"],
  [{ dependencies: { react: '19' } }, "import { a } from 'm';\n"],
])('an empty .js file follows the package %j', async (fields, wanted) => {
  const before = { 'package.json': JSON.stringify(fields), 'a.js': '' };
  const { run, read } = withGenerator([{ type: 'ast-add-import', target: 'a.js', from: 'm', import: 'a' }], { before });
  await run();
  expect(read('a.js')).toBe(wanted);
});

test('a value that the same run wrote is replaced without a warning', async () => {
  const actions = [1, 2].map((a) => ({ type: 'json', target: 'a.json', merge: { a } }));
  const { xo } = withGenerator(actions);
  expect(await xo(['add', './gen'])).toMatchObject({ status: 0, stderr: '' });
});

test('a package.json in a legacy encoding keeps its bytes', async () => {
  const legacy = (more) => Buffer.from(`{"author":"\xc4\xee\x98\xe0"${more}}`, 'latin1');
  const { run, root } = withGenerator([{ type: 'package', scripts: { a: 'b' } }], {
    before: { 'package.json': legacy('') },
  });
  await run();
  expect(fs.readFileSync(`${root}/package.json`)).toEqual(legacy(',"scripts":{"a":"b"}'));
});

test('an answers file may have a byte order mark, but not a legacy encoding', async () => {
  const before = {
    'old.json': Buffer.from('{"v":"\xc4\xee"}', 'latin1'),
    'new.json': Buffer.from('\ufeff{"v":"До"}', 'utf16le'),
  };
  const { xo, read } = withGenerator([{ type: 'env', key: 'V', value: '{{v}}' }], { prompts: [prompt('v')], before });
  expect(await xo(['add', './gen', '--answers', 'old.json'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('old.json is not valid UTF-8 or UTF-16'),
  });
  await xo(['add', './gen', '--answers', 'new.json']);
  expect(read('.env')).toBe('V=До\n');
});

test('a manifest in a legacy encoding gets a warning', async () => {
  const text = manifest('{"type":"env","key":"V","value":"caf\xe9"}');
  const { xo } = withGenerator([], { before: { 'gen/generator.json': Buffer.from(text, 'latin1') } });
  expect((await xo(['add', './gen'])).stderr).toContain('generator.json is not valid UTF-8 or UTF-16');
});

test.each(['a: mine\n', 'a: 1\n---\nb: 1\n'])(
  'what is said about %j hides a secret that needs escapes',
  async (text) => {
    const actions = [{ type: 'yaml', target: 'a.yml', merge: { a: '{{key}}' } }];
    const { xo } = withGenerator(actions, { prompts: [password('key')], before: { 'a.yml': text } });
    const { stderr } = await xo(['add', './gen', '-i', 'key="hunter2\nhunter3']);
    expect(stderr).toContain('"***"');
    expect(stderr).not.toContain('hunter');
  },
);
