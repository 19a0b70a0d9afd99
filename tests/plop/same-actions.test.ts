import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectSame, running } from './support';

const PICTURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0x7b, 0x7b, 0xff, 0x7d, 0x7d]);
const FILES = {
  'list.txt': 'top\n// list\nheron\nsea otter\n\n// end\n',
  'empty.txt': '',
  'private.sh': { text: 'old', mode: 0o700 },
  'link.txt': { link: 'list.txt' },
  'tpl/{{dashCase name}}.js.hbs': '// {{name}}\n',
  'tpl/run.sh': { text: 'echo {{name}}\n', mode: 0o755 },
  'tpl/page.hbs': '<p>{{name}}</p>',
  'tpl/.env.hbs': 'NAME={{name}}',
  'tpl/deep/logo.png': PICTURE,
  'tpl/deep/a.spec.ts.txt': 'spec',
  'one/sea otter.hbs': '\ufeffBy {{name}}\r\n',
};

const add = (more) => ({ type: 'add', path: 'out/{{dashCase name}}.txt', template: '{{name}}', ...more });
const many = (more) => ({
  type: 'addMany',
  destination: 'out/{{name}}',
  templateFiles: 'tpl/**',
  base: 'tpl',
  ...more,
});
const modify = (more) => ({
  type: 'modify',
  path: 'list.txt',
  pattern: /(\/\/ end)/,
  template: '{{name}}\n$1',
  ...more,
});
const append = (more) => ({ type: 'append', path: 'list.txt', pattern: '// list', template: '{{name}}', ...more });
const fail = (message) => () => {
  throw new Error(message);
};

const CASES = {
  add: {
    'a template': [add({})],
    'no template': [{ type: 'add', path: 'a' }],
    'a template file with a computed name, a BOM and CRLF': [add({ templateFile: 'one/{{name}}.hbs' })],
    'run bits': [add({ templateFile: 'tpl/run.sh' })],
    'backslashes in paths': [add({ path: 'a\\b\\{{name}}', templateFile: 'tpl\\page.hbs' })],
    'a path outside the destination': [add({ path: '../home/a' })],
    'a file in the way': [add({}), add({}), 'never said', add({ path: 'b' }), () => 'never run'],
    'a folder in the way': [add({ path: 'tpl', abortOnFail: false }), add({ path: 'tpl', skipIfExists: true })],
    skipIfExists: [add({ path: 'list.txt', skipIfExists: true })],
    'force, on a file with a mode and on a link': [
      add({ path: 'private.sh', force: true }),
      add({ path: 'link.txt', force: true }),
    ],
    'force wins over skipIfExists': [add({ path: 'list.txt', force: true, skipIfExists: true })],
    transform: [add({ transform: async (text, data) => `${text} ${data.name.length}` })],
    'a transform that gives no text': [add({ path: 'a', transform: () => ({ a: 1 }) })],
    'a transform that throws': [add({ path: 'a', transform: fail('no') })],
    'a missing template file': [add({ path: 'a', templateFile: 'absent.hbs' })],
    'a template that is a folder': [add({ path: 'a', templateFile: 'tpl' })],
    'a template that is not text': [add({ path: 'a', template: 4 })],
    'escaping and unknown names': [add({ template: '{{tag}} {{{tag}}} <{{nope}}>', data: { tag: '<a href="b">' } })],
  },
  addMany: {
    'with a base': [many({})],
    'without a base': [many({ base: undefined })],
    'a base with a slash, and a folder for a glob': [many({ base: 'tpl/', templateFiles: 'tpl/deep' })],
    'a computed base': [many({ base: '{{dir}}', templateFiles: '{{dir}}/*', data: { dir: 'tpl/deep' } })],
    'several globs, one negated': [many({ templateFiles: ['tpl/**', '!**/*.png'] })],
    'globs from a function': [many({ templateFiles: () => ['tpl/*.hbs'] })],
    'only files under the base': [many({ templateFiles: ['tpl/**', 'one/*'] })],
    globOptions: [many({ globOptions: { dot: true, ignore: ['**/*.sh'] } })],
    'stripExtensions as a list': [many({ stripExtensions: ['txt', 'sh'] })],
    'stripExtensions as a flag': [many({ stripExtensions: true, globOptions: { dot: true } })],
    'not verbose': [many({ verbose: false })],
    transform: [many({ transform: (text) => text.toUpperCase() })],
    'twice, skipping and forcing': [many({}), many({ skipIfExists: true }), many({ force: true }), many({})],
    'nothing found': [many({ templateFiles: 'absent/*' })],
  },
  modify: {
    groups: [modify({})],
    'a string, with $& and $$': [modify({ pattern: 'heron', template: '[$&] $$ $1' })],
    'named groups, globally': [modify({ pattern: /\/\/ (?<word>\w+)/g, template: '# $<word>' })],
    'a template file': [modify({ templateFile: 'tpl/page.hbs' })],
    'no template': [modify({ template: undefined })],
    'only a transform': [{ type: 'modify', path: 'list.txt', transform: (text) => text.toUpperCase() }],
    'a pattern, then a transform': [modify({ transform: (text) => `${text}!` })],
    'through a link, and keeping a mode': [
      modify({ path: 'link.txt' }),
      modify({ path: 'private.sh', pattern: 'old' }),
    ],
    'converting every line ending': [modify({ pattern: /\n/g, template: '\r\n' })],
    'no match': [modify({ pattern: /absent/ })],
    'a missing file': [modify({ path: 'absent' })],
    'a missing template file': [modify({ templateFile: 'absent.hbs' })],
  },
  append: {
    'moves a copy up': [append({})],
    'not unique': [append({ unique: false })],
    'at the end': [append({ pattern: undefined }), append({ pattern: null, template: 'last' })],
    'to an empty file': [append({ path: 'empty.txt', pattern: undefined })],
    'at every match': [append({ pattern: /\/\/ \w+/g, template: 'x' })],
    'at /$/': [append({ pattern: /$/ }), append({ pattern: /$/ })],
    'groups in the text': [append({ pattern: /\/\/ (list)/, template: '$1: $$' })],
    ...Object.fromEntries(
      [', ', '', '\n\n', ' '].map((separator) => [
        `twice, with the separator ${JSON.stringify(separator)}`,
        ['a', 'b;', 'a'].map((entry) => append({ separator, pattern: '// list', template: `<${entry}>` })),
      ]),
    ),
    'a template file that ends its line': [1, 2].map(() => append({ templateFile: 'tpl/run.sh' })),
    'a list that closes on the same line': [
      add({ path: 'a', template: 'imports: [],\n' }),
      ...['a', 'b', 'a'].map((name) => append({ path: 'a', pattern: 'imports: [', template: `  ${name},` })),
    ],
    'an indented entry at the end of a file': [
      add({ path: 'a', template: 'name: x\nsteps:\n  - a' }),
      ...['b', 'a', 'b'].map((name) => append({ path: 'a', pattern: undefined, template: `  - ${name}` })),
    ],
    'after a pattern that ends inside a line': ['[A, B],', '[ A ]', '[  '].flatMap((line, index) => [
      { type: 'add', path: `in${index}`, template: `imports: ${line}\nend\n` },
      ...['a,', 'b,', 'a,'].map((template) => append({ path: `in${index}`, pattern: '[', template })),
    ]),
    'before a closing tag or an opening brace': [
      { type: 'add', path: 'a', template: '<ul></ul>\nclass C implements A {}' },
      ...['<a />', '<b />', '<a />'].map((template) => append({ path: 'a', pattern: '<ul>', template })),
      ...['X', 'Y', 'X'].map((template) => append({ path: 'a', pattern: ' A', separator: ', ', template })),
    ],
    'a missing file': [append({ path: 'absent' })],
  },
  'every action': {
    'data, which answers win over and which does not leak': [
      add({ template: '{{name}} {{by}}', data: { by: 'us', name: 'loses' } }),
      add({ path: 'b', template: '<{{by}}>' }),
      add({ path: '{{by}}', data: async () => ({ by: 'later' }) }),
    ],
    skip: [add({ skip: (data) => `not ${data.name} ${data.by}`, data: { by: 'us' } }), add({ skip: async () => true })],
    'a skip that throws': [add({ skip: fail('no') }), add({})],
    'invalid fields': [
      { type: 'add' },
      add({ path: '' }),
      add({ transform: 'x' }),
      add({ transform: undefined }),
      add({ skip: true }),
      { type: 'modify', path: 'list.txt' },
      many({ destination: undefined }),
      { type: 'unheard-of', path: 'p' },
      {},
    ].map((action) => ({ ...action, abortOnFail: false })),
    'an invalid abortOnFail': [add({ abortOnFail: 'no' }), add({})],
    'what functions give': [() => 'text', () => ({ a: 1 }), () => undefined, async (_data, config) => config],
    'a function that throws': [fail('at once'), add({})],
    'a function that rejects': [() => Promise.reject(new Error('later'))],
    'a function that rejects with text': [() => Promise.reject('just text')],
    'changes to the answers': [(data) => Object.assign(data, { late: 'L' }).late, add({ template: '{{late}}' })],
  },
};

describe.each(Object.entries(CASES))('%s, as in Plop', (_type, cases) => {
  test.each(Object.entries(cases))('%s', async (_name, actions) => {
    // Plop writes into the actions that it is given.
    const copies = () => actions.map((action) => (typeof action === 'object' ? { ...action } : action));
    await expectSame(FILES, running(copies));
  });
});

test('force for the whole run wins over force: false', async () => {
  const { project } = await expectSame(
    FILES,
    running(() => [add({ path: 'list.txt', force: false })], { force: true }),
  );
  expect(project.read('list.txt')).toBe('sea otter');
});

test('custom types get the answers, their config and the API, and built-in types win over them', async () => {
  const make = (plop, root) => {
    plop.setActionType('add', () => 'never called');
    plop.setActionType('echo', (data, config, api) => {
      return [api.renderString(config.text, data), config.force, fs.readFileSync(path.join(root, 'a'), 'utf8')].join();
    });
    return [add({ path: 'a' }), { type: 'echo', text: '{{by}} {{name}}', data: { by: 'us' } }];
  };
  await expectSame({}, running(make));
});

test('a binary template is copied, with no transform', async () => {
  await expectSame(
    FILES,
    running((_plop, root) => [add({ templateFile: `${root}/tpl/deep/logo.png`, transform: fail('no') })]),
  );
});

test('actions may be computed, and may grow as they run', async () => {
  const make = () => (data) => {
    const actions = [() => String(actions.push(add({ path: data.name })))];
    return actions;
  };
  await expectSame({}, running(make));
});

test.each([[undefined], ['text'], [() => null]])('actions that are %s are refused', async (actions) => {
  expect(
    (
      await expectSame(
        {},
        running(() => actions),
      )
    ).outcome.rejected,
  ).toMatch(/make has (no|invalid) actions/);
});

test('helpers, partials and pkg', async () => {
  const cases = [
    'camel',
    'snake',
    'dash',
    'kabob',
    'kebab',
    'dot',
    'path',
    'proper',
    'pascal',
    'lower',
    'upper',
    'sentence',
    'constant',
    'title',
  ];
  const make = (plop) => {
    plop.setHelper('both', function (word, options) {
      return options.fn({ word: `${word} ${this.name}` });
    });
    plop.setHelper('broken', fail('helper failed'));
    plop.setPartial('sign', 'by {{name}}');
    return [
      add({ template: cases.map((name) => `{{${name}Case "XMLStep-2 of the_day"}}`).join('\n') }),
      add({
        path: 'b',
        template: '{{#both "a"}}{{word}}{{/both}} {{> sign}} {{pkg "name"}} {{pkg "files[1]"}} <{{pkg "a.b"}}>',
      }),
      add({ path: 'c', template: '{{broken}}' }),
    ];
  };
  await expectSame({ 'package.json': '{ "name": "demo", "files": ["a", "b"] }' }, running(make));
});

test('a plopfile may put another engine in the place of renderString', async () => {
  const make = () => [
    (_data, _config, api) => String(Object.assign(api, { renderString: (text, data) => text.replace('%', data.name) })),
    add({ path: '%', template: '% {{name}}' }),
  ];
  await expectSame({}, running(make));
});
