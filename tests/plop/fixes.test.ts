import { describe, expect, test } from 'vitest';
import { nodePlop, observe, running } from './support';

async function runOn(files, actions, name = 'otter') {
  return observe(
    nodePlop,
    files,
    running(() => actions, { answers: { name } }),
  );
}

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

// Each row: the action's fields, the file before, the file after, and the answer if it is not "otter".
const EDITS = {
  append: {
    "dollars in the file's content stay": [{}, 'a = "$$" + "$&";', 'a = "$$" + "$&";\notter'],
    'dollars in an answer stay': [{ pattern: /(a)/, template: '{{{name}}}' }, 'a', 'a\n$1 $$', '$1 $$'],
    "$' and $` stay": [{ pattern: 'a', template: "'$' `$` $$'" }, 'a\nb', "a\n'$' `$` $'\nb"],
    'the text is no regex': [{ pattern: 'a', template: 'f(*);' }, 'a\nf(*);\n', 'a\nf(*);\n'],
    'a copy written with groups is found': [{ pattern: /( *)# a/, template: '$1b' }, '  # a\n  b\n', '  # a\n  b\n'],
    'a longer line is not cut': [{ pattern: 'a' }, 'a\notters\notter-2\n', 'a\notter\notters\notter-2\n'],
    'a line with a comment is not cut': [{ pattern: 'a', template: 'b;' }, 'a\nb; // (c)', 'a\nb;\nb; // (c)'],
    'a longer inline entry is not cut': [{ pattern: '[a', separator: ', ' }, '[a, otter-2]', '[a, otter, otter-2]'],
    'a comment that ends in the text is not cut': [
      { separator: '', template: 'run();\n' },
      '// run();\n',
      '// run();\nrun();\n',
    ],
    'lines are not joined': [{ pattern: 'a', template: 'b\n' }, 'a\nx\nb\ny', 'a\nb\n\nx\ny'],
    'a copy on the first line is found': [{}, 'otter\nheron', 'heron\notter'],
    'a copy that is the whole file is found': [{}, 'otter', 'otter'],
    'a copy past a blank line is found': [{ pattern: 'a:', template: '  b' }, 'a:\n  c\n\n  b\nd', 'a:\n  b\n  c\n\nd'],
    'a later list keeps its line': [{ pattern: 'a:', template: '  b' }, 'a:\nc:\n  b\n', 'a:\n  b\nc:\n  b\n'],
    'an earlier list keeps its line': [{ template: '  b' }, 'a:\n  b\nc:', 'a:\n  b\nc:\n  b'],
    'a copy that is the whole file stays, with a pattern': [{ pattern: /$/ }, 'otter', 'otter'],
    'a copy that the pattern needs stays': [{ pattern: /(?<=otter)$/ }, 'a\notter', 'a\notter\notter'],
    'no match removes nothing': [{ pattern: 'absent' }, 'a\notter\n', 'a\notter\n'],
    'empty text removes nothing': [{ pattern: 'a', template: '' }, 'a\nb\n\nc', 'a\n\nb\n\nc'],
    CRLF: [{ pattern: 'a', template: 'b\nc' }, 'a\r\nx\r\nb\r\nc\r\n', 'a\r\nb\r\nc\r\nx\r\n'],
    'a match that ends inside a CRLF': [{ pattern: /a[^\n]*/ }, 'a\r\nb\r\n', 'a\r\notter\r\nb\r\n'],
    'UTF-16': [{}, utf16('é\r\n'), utf16('é\r\n\r\notter')],
  },
  modify: {
    'dollars in an answer stay': [{ pattern: /(a)/, template: '$1{{{name}}}' }, 'a', 'a$1 $&', '$1 $&'],
    CRLF: [{ pattern: /(b)/, template: '{{name}}\n$1' }, 'a\r\nb\r\n', 'a\r\notter\r\nb\r\n'],
    'a CRLF template in an LF file': [{ pattern: /(b)/, template: 'x\r\n$1' }, 'a\nb\n', 'a\nx\nb\n'],
    'a file of mixed endings keeps each': [{ pattern: 'c', template: 'x\nc' }, 'a\r\nb\r\nc\n', 'a\r\nb\r\nx\r\nc\n'],
    "a transform's lines": [{ transform: (text) => `${text}b\n` }, 'a\r\n', 'a\r\nb\r\n'],
    'a BOM stays first': [{ pattern: /^/ }, '\ufeffa', '\ufeffottera'],
    'Latin-1': [{ pattern: 'x' }, latin1('café x'), latin1('café otter')],
  },
};

describe.each(Object.entries(EDITS))('%s', (type, cases) => {
  test.each(Object.entries(cases))('%s', async (_name, [fields, before, after, name]) => {
    const { files, outcome } = await runOn({ a: before }, [{ type, path: 'a', template: '{{name}}', ...fields }], name);
    expect(outcome.result.failures).toEqual([]);
    expect(files.a).toBe(`644 ${Buffer.from(after).toString('latin1')}`);
  });
});

test.each([
  ['globs relative to base', { base: 't/m', templateFiles: '*.js' }, ['test.js']],
  ['a list of extensions', { base: 't/m', templateFiles: 't/m/*.{js,ts}' }, ['b.ts', 'test.js']],
  ['a folder in parentheses', { base: 't/(shop)', templateFiles: 't/(shop)/*' }, ['page.js']],
  ['all three at once', { base: 't', templateFiles: '(shop)/*.{js,ts}' }, ['(shop)/page.js']],
  ['a base that is also part of a name', { base: 't', templateFiles: 't/m/*.js' }, ['m/test.js']],
  [
    "no more than Plop's reading, where that finds a file",
    { base: 't/m', templateFiles: ['t/m/*.js', '*.ts'] },
    ['test.js'],
  ],
])('addMany takes %s', async (_name, fields, wanted) => {
  const templates = { 't/m/test.js': '', 't/m/b.ts': '', 't/(shop)/page.js': '' };
  const { files } = await runOn(templates, [{ type: 'addMany', destination: 'out', ...fields }]);
  const made = Object.keys(files).filter((file) => /^out\/.*\./.test(file));
  expect(made).toEqual(wanted.map((file) => `out/${file}`));
});

test('force keeps a folder, and a file whose template fails', async () => {
  const add = (fields) => ({ type: 'add', force: true, abortOnFail: false, ...fields });
  const actions = [
    add({ path: 'src' }),
    add({ path: 'src/a', templateFile: 'absent' }),
    add({ path: 'src/a', template: '{{#if}' }),
  ];
  const { project, outcome } = await runOn({ 'src/a': 'mine' }, actions);
  expect(outcome.result.failures).toHaveLength(3);
  expect(outcome.result.failures[0].error).toContain('which force does not replace');
  expect(project.read('src/a')).toBe('mine');
});

test('a path is not HTML, JSX keeps its braces, and a template keeps its encoding', async () => {
  const actions = [{ type: 'add', path: '{{name}}', templateFile: 't' }];
  const { files } = await runOn({ t: latin1('é style={{ margin: 4 }} {{name}}') }, actions, 'Q&A');
  expect(files['Q&A']).toBe('644 é style={{ margin: 4 }} Q&amp;A');
});

test('a generator with a computed templateFile can be run twice', async () => {
  const { project } = await observe(nodePlop, { a: 'A', b: 'B' }, async (library, root) => {
    const plop = await library('', { destBasePath: root });
    plop.setPlopfilePath(root);
    const generator = plop.setGenerator('make', { actions: async () => actions });
    const actions = [{ type: 'add', path: 'out/{{name}}', templateFile: '{{name}}' }];
    for (const name of ['a', 'b']) await generator.runActions({ name });
  });
  expect([project.read('out/a'), project.read('out/b')]).toEqual(['A', 'B']);
});

test('given answers are treated as if they were typed', async () => {
  const prompts = [
    { type: 'number', name: 'port' },
    { type: 'input', name: 'db.name', filter: async (text) => text.trim(), validate: (text) => text === 'main' },
    { type: 'input', name: 'never', when: (answers) => answers.port < 80 },
    { type: 'list', name: 'area', when: async (answers) => answers.db.name, choices: (answers) => [answers.db.name] },
    {
      type: 'checkbox',
      name: 'sizes',
      choices() {
        const done = this.async();
        setTimeout(() => done(null, [10, 20]));
      },
    },
  ];
  const generator = (await nodePlop()).setGenerator('make', { prompts });
  const wanted = { port: 3000, db: { name: 'main' }, area: 'main', sizes: [20] };
  for (const skipped of [[], ['_'], ['unused']]) {
    expect(await generator.runPrompts(['3000', ' main ', ...skipped, 'MAIN', '20'])).toEqual(wanted);
  }
  await expect(generator.runPrompts(['many'])).rejects.toThrow('did not recognize "many" as a valid number');
});
