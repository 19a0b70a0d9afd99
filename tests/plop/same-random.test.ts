import fc from 'fast-check';
import { test } from 'vitest';
import { seeded } from '../support/seeded';
import { expectSame, running } from './support';

// The inputs keep to where Plop is right: no entry starts another, and none holds a dollar or regex syntax.
const FILES = {
  'a.txt': 'top\n// list\nheron\n\n// end\n',
  'src/b.txt': { text: 'top\n// list\n// end', mode: 0o640 },
  'tpl/{{dashCase name}}.js.hbs': '{{#if loud}}\n{{upperCase name}}\n{{else}}\n{{name}}\n{{/if}}\n',
  'tpl/bin/run.sh': { text: '#!/bin/sh\n', mode: 0o755 },
  'tpl/.hidden.hbs': '{{extra}}',
};
const EDITED = fc.constantFrom('a.txt', 'src/b.txt', 'absent.txt');
const ADDED = fc.constantFrom('new/{{name}}.txt', 'new/deep/{{snakeCase name}}', 'plain', '{{extra}}.md');
const ENTRY = fc.constantFrom('heron', 'the {{name}};', 'x{{pascalCase name}}{{extra}}!', 'two\nlines');
const common = {
  abortOnFail: fc.constantFrom(false, false, true),
  force: fc.boolean(),
  data: fc.constantFrom({ extra: 'more' }, { name: 'loses', loud: true }, () => ({ extra: 'made' })),
  skip: fc.constantFrom(
    (data) => (data.extra ? 'has extra' : undefined),
    () => false,
  ),
};
const transform = fc.constantFrom(
  (text) => `${text}\n`,
  async (text, data) => `${text}\n# ${data.name}\n`,
);
const action = (required, optional) =>
  fc.record({ ...required, ...optional, ...common }, { requiredKeys: Object.keys(required), noNullPrototype: true });

const ACTION = fc.oneof(
  action(
    { type: fc.constant('add'), path: ADDED, template: ENTRY },
    { templateFile: fc.constantFrom('tpl/bin/run.sh', 'tpl/.hidden.hbs'), skipIfExists: fc.boolean(), transform },
  ),
  action(
    {
      type: fc.constant('addMany'),
      destination: fc.constantFrom('many', 'many/{{name}}'),
      templateFiles: fc.constantFrom('tpl/**', 'tpl/*.hbs', ['tpl/bin', 'tpl/.*']),
    },
    {
      base: fc.constantFrom('tpl', 'tpl/'),
      globOptions: fc.constant({ dot: true }),
      verbose: fc.boolean(),
      skipIfExists: fc.boolean(),
      stripExtensions: fc.constantFrom([], ['hbs', 'sh']),
      transform,
    },
  ),
  action(
    {
      type: fc.constant('modify'),
      path: EDITED,
      pattern: fc.constantFrom(/(\/\/ end)/, /(\/\/ \w+)/g, '// list', /absent/),
      template: fc.constantFrom('was {{name}} $&', '$&\n= {{extra}}'),
    },
    { transform },
  ),
  action(
    { type: fc.constant('append'), path: EDITED, template: ENTRY },
    { pattern: fc.constantFrom('// list', /\/\/ end/, /(top)/gi, /$/), unique: fc.boolean() },
  ),
  fc.constantFrom(
    'a comment',
    (data) => Object.assign(data, { extra: 'set' }).extra,
    () => Promise.reject(new Error('no')),
  ),
);

test('random lists of actions give the same files, modes and results as in Plop', async () => {
  const names = fc.constantFrom('otter', 'sea otter', 'Step-2', 'émile');
  const property = fc.asyncProperty(
    fc.array(ACTION, { minLength: 3, maxLength: 12 }),
    names,
    fc.boolean(),
    async (actions, name, force) => {
      const copies = () => actions.map((one) => (typeof one === 'object' ? { ...one } : one));
      await expectSame(FILES, running(copies, { answers: { name }, force }));
    },
  );
  await fc.assert(property, seeded(100));
});
