import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inLocaleOrder } from '../../src/frontends/hygen/actions';
import { renderQuickly, renderWithLines } from '../../src/frontends/hygen/ejs';
import { crlf, seeded } from '../support/seeded';
import { action, expectSameAsHygen, injection, template } from './setup';

const NEW = ['page', 'new'];
const ALL_LOCALS = template(
  'to: locals.json\nsize: 3\nlist: [a, <%= name %>]\ntitle: <%= Name %> & <%= "<" %>',
  '<% const { h, cwd, templates, actionfolder, ...rest } = locals %><%- JSON.stringify(Object.entries(rest).sort()) %>' +
    '<%- [templates, actionfolder].map((one) => one.replace(cwd, "")) %> <%- Object.keys(h) %> <%- process.argv.slice(2) %>',
);

test.each([
  'side-bar extra 4 --count 3 --ratio -0.5 --zip 007 --on --no-off --word false --tag x --tag=y --db.port 5 --my-flag v -ab -n5',
  '--name person --Names folk --action other --force --json true --diff unified -y 7 -- after',
])('gives the same locals for %s', async (words) => {
  const files = action({ 'a.t': ALL_LOCALS });
  await expectSameAsHygen(files, [...NEW, ...words.split(' ')], { env: { HYGEN_TS: '1' } });
});

test('finds, orders and ignores the same files', async () => {
  const names = [
    'B.t',
    'a.t',
    'a/x.t',
    'a-b.t',
    '_z',
    '.h',
    '10',
    '2',
    '@s/é.t',
    'Draft.t',
    'x/keep.md',
    'x/drop.md',
    'y/b.tmp',
  ];
  const logged = [...names, 'y/index.js', 'Thumbs.db', 'index.cjs'].map((name) => [
    name,
    injection('log', 'append: true', name),
  ]);
  const ignores = { '.hygenignore': '# note\ndraft.*\n*.md\n!keep.md\n', 'y/.hygenignore': '*.{tmp,bak}\n' };
  const files = { ...action({ ...Object.fromEntries(logged), ...ignores }, 'gen/page/new'), log: '' };
  const project = await expectSameAsHygen(files, NEW, { env: { HYGEN_TMPLS: 'gen' } });
  expect(project.read('log').split('\n')).toHaveLength(12);
});

test('reads front matter and EJS alike', async () => {
  await expectSameAsHygen(
    action({
      '0-globals.t': '<% shared = Name + "!" %>',
      'bom.t': `\ufeff${template('to: bom', '\ufeffx')}`,
      'crlf.t': crlf(template('to: crlf', '\n  a\n<% if (true) { -%>\nb\n<% } -%>\n')),
      'dots.t': '---\nto: dots\n...\n\n\tbody <%= shared %>',
      'spaces.t': '--- \nto: >-\n  a/../folded\n---  \n---\nto: inner\n---\n',
      'stray.t': template('to: stray', 'a %> b -%>\nc %%> <%% d %>'),
      'assign.t': template('to: <% name = "local" %><%= name %>', '<%= name %> <%= attributes.to %>'),
      'none.t': template('to:\nsh:\nfrom:', 'x'),
      'skip.t': template('to: boolean\nskip_if: true', 'written'),
      'from.t': template('to: copy\nfrom: page/new/0-globals.t\nsh: cat > piped', 'unused'),
      'escape.t': template(
        'to: escape',
        '<%= `<&>"\'` %><%- [1, [2]] %><%= undefined %><%= process.mainModule.require("os").EOL %>',
      ),
    }),
    [...NEW, 'a'],
  );
});

test('takes the same settings from .hygen.js and the hook', async () => {
  const config = `module.exports = {
    templates: 'gen', cwd: 'out', localsDefaults: { delimiter: '?', owner: 'ann' },
    helpers: (locals, config) => ({ seen: () => [locals.owner, locals.attributes.to, config.templates] }),
    createPrompter: () => ({ prompt: async () => ({ asked: 'custom' }) }),
    exec: (command, body) => require('fs').writeFileSync('exec', command + body),
  };`;
  const hook = `exports.prompt = async function ({ prompter, args, h }) {
    h.added = () => 'added';
    return { ...(await prompter.prompt([])), args, actionfolder: 'gen/page/other', subaction: 'a.t$' };
  };`;
  const body = '<% kept %><?- JSON.stringify([h.seen(), h.added(), owner, asked, args, name, cwd]) ?>';
  const other = action({ 'a.t': template('to: a\nsh: run', body), 'b.t': template('to: b') }, 'gen/page/other');
  await expectSameAsHygen({ '.hygen.js': config, 'gen/page/new/index.js': hook, ...other }, [
    ...NEW,
    'word',
    '--name',
    'flag',
  ]);
});

test("takes EJS's options and the folder for commands from a hook", async () => {
  const hook = `exports.params = () => {
    process.chdir('parts');
    return { delimiter: '?', rmWhitespace: true, filename: __dirname + '/../../../parts/any' };
  };`;
  const body = '  <% kept %>\n\n<?= __line ?><?- include("one") ?>';
  const files = action({ 'index.js': hook, 'a.t': template('to: <?= name ?>\nsh: cat > piped', body) });
  const project = await expectSameAsHygen({ ...files, 'parts/one.ejs': 'part' }, [...NEW, 'a']);
  expect(['a', 'parts/piped'].map(project.read)).toEqual(['<% kept %>\n2part', '<% kept %>\n2part']);
});

test('goes on when the person declines to overwrite a folder', async () => {
  const files = action({ 'a.t': template('to: src/<%= locals.story %>'), 'b.t': template('to: b') });
  await expectSameAsHygen({ ...files, src: {} }, NEW, { stdin: 'n\n' });
});

test.each([
  ["type: 'select', choices: [{ name: 'a', value: 1 }, { name: 'b', value: 2 }]", '\x1b[B\n'],
  ["type: 'multiselect', choices: ['x', 'y', 'z'], initial: ['z']", ' \n'],
  ["type: 'autocomplete', choices: ['apple', 'cherry']", 'err\n'],
  ["type: 'numeral'", '-1.5\n'],
  ["type: 'toggle'", 'y\n'],
  ["type: 'form', choices: [{ name: 'a' }, { name: 'b', initial: 'B' }]", 'é\n'],
])('takes the same piped keys for %s', async (question, stdin) => {
  const hook = `module.exports = [{ name: 'v', message: 'V?', ${question} }, { name: 'untyped' }, { type: 'input', name: 'w', skip: true, initial: 'W' }];`;
  const files = action({
    'prompt.js': hook,
    'a.t': template('to: a', '<%- JSON.stringify([v, w, locals.untyped]) %>'),
  });
  await expectSameAsHygen(files, NEW, { stdin });
});

const pieces = fc.constantFrom(
  ...[
    'text',
    ' ',
    '\t',
    '\n',
    '\n\n',
    'é$&',
    '\\n',
    '---',
    '"',
    '<%% a %>',
    '<%# note %>',
    '<%= name %>',
    '<%- Names %>',
  ],
  ...[
    '<%= odd %>',
    '<%- odd -%>\n',
    '<% if (count > 1) { %>many<% } %>',
    '  <%_ for (const n of [1, 2]) { _%>\n<%= n %>\n<%_ } _%>\n',
  ],
  ...['camel', 'pascal', 'title', 'constant', 'param', 'swap'].map((helper) => `<%= h.changeCase.${helper}(name) %>`),
  ...['tableize', 'humanize', 'undasherize', 'singularize'].map((helper) => `<%= h.inflection.${helper}(name) %>`),
);
const bodies = fc.array(pieces, { maxLength: 6 }).map((parts) => parts.join(''));
const lines = fc.array(fc.constantFrom('', 'one', '  two', 'mark', 'import a;', '}'), { maxLength: 4 });
// Every target has the lines "mark" and "end", and a final newline: otherwise Hygen's result is wrong.
const targets = fc.tuple(lines, lines).map(([above, below]) => `${[...above, 'mark', 'end', ...below].join('\n')}\n`);
const places = fc.constantFrom(
  ...[
    'prepend: true',
    'append: true',
    'append:',
    'at_line: 0',
    'at_line: 3',
    'at_line: 99',
    'at_line: -1',
    'at_line: <%= count %>',
  ],
  ...[
    'after: mark',
    'after: ^$',
    'after: ""',
    'after: k\\ne',
    'after: (mark)\\n(end)',
    'after: !!js/regexp /MARK/gi',
    'after: [end]',
  ],
  ...['before: ^end$', 'before: k\\s+e', 'before: absent', 'before: \\}', 'unknown: 1'],
);
const extras = fc.subarray(
  ['skip_if: two', 'eof_last: false', 'eof_last: true', 'skip_if: ""', 'prepend: true', 'force: true'],
  {
    maxLength: 2,
  },
);
const adds = fc.constantFrom(
  '',
  'force: true',
  'unless_exists: true',
  'skip_if: <%= count > 1 %>',
  'force: true\nunless_exists: true',
);
const keyOf = (line) => line.split(':')[0];
const cases = fc.record({
  body: bodies,
  target: targets,
  place: places,
  extra: extras,
  add: adds,
  kind: fc.nat(3),
  isCrlf: fc.boolean(),
});
const runs = fc.record({
  templates: fc.array(cases, { minLength: 80, maxLength: 80 }),
  name: fc.constantFrom('myXMLFeed', 'step-2', 'blog_Categories', 'naïve person'),
  count: fc.nat(3),
});

test.each(fc.sample(runs, seeded(3)))(
  'gives the same bytes for random templates %#',
  async ({ templates, name, count }) => {
    const files = {};
    for (const [index, { body, target, place, extra, add, kind, isCrlf }] of templates.entries()) {
      const keys = [place, ...extra].filter(
        (line, at, all) => all.findIndex((one) => keyOf(one) === keyOf(line)) === at,
      );
      const text =
        kind > 1 ? injection(`out/${index}`, keys.join('\n'), body) : template(`to: out/${index}\n${add}`, body);
      const withEndings = isCrlf ? crlf : String;
      files[`_templates/page/new/${index}.t`] = withEndings(text);
      if (kind > 0) files[`out/${index}`] = withEndings(target);
    }
    const words = [...NEW, name, '--count', String(count), '--odd', '<a href="x">&\''];
    await expectSameAsHygen(files, words, { env: { HYGEN_OVERWRITE: '1' } });
  },
);

test('sorts names as localeCompare does', () => {
  const names = fc.array(fc.string({ unit: fc.constantFrom(...'aAbZz019_-./'), maxLength: 4 }));
  const isSame = (all) => void expect(inLocaleOrder(all)).toEqual(all.toSorted((a, b) => a.localeCompare(b, 'en')));
  fc.assert(fc.property(names, isSame), seeded(500));
});

test('renders any jumble of tags as EJS does', () => {
  const tokens = fc.constantFrom(
    ...[
      '<%= a %>',
      '<%- a -%>',
      '<%_ if (a) { _%>',
      '<% } %>',
      '<% } else { -%>',
      '<%# c -%>',
      '<%%',
      '%%>',
      '%>',
      '-%>',
      '_%>',
    ],
    ...['<% // c %>', '<% switch (a) { -%>', '<% case a: %>', '\n', '\r\n', '\r', ' ', 'x', '"\\', '\u2028'],
  );
  const outcome = (render, text) => {
    try {
      return render(text, { a: '<' }, {});
    } catch {
      return undefined;
    }
  };
  const texts = fc.array(tokens, { maxLength: 8 }).map((parts) => parts.join(''));
  const isSame = (text) => void expect(outcome(renderQuickly, text)).toBe(outcome(renderWithLines, text));
  fc.assert(fc.property(texts, isSame), seeded(2000));
});
