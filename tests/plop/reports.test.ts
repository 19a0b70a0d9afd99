import { describe, expect, test } from 'vitest';
import { generate } from '../../src/entries/library';
import { createProject, json } from '../support/project';
import { addOut, plopfile, WITH_PACKAGES } from './support';

/** Runs a plopfile in this process, with "otter" for its name. */
async function run(actions, files = {}, { prompts, ...options }: Record<string, unknown> = {}) {
  const project = createProject({ 'plopfile.cjs': plopfile(actions, { prompts } as object), ...files });
  const result = await generate({ generator: 'make', cwd: project.root, answers: { name: 'otter' }, ...options }).catch(
    (error) => ({ warnings: [], error }),
  );
  return { project, warnings: result.warnings, error: result.error };
}

const MANY = `{ type: 'addMany', destination: 'out', base: 't', templateFiles: 't/**/*' }`;
const DOTFILES = { 't/a': 'a', 't/.gitignore': 'x' };

test.each([
  [`[{ type: 'add', path: 'a', templatefile: 't' }]`, {}, /"templatefile" is not used\. Did you mean "templateFile"/],
  [`[{ type: 'add', path: 'a' }]`, {}, /no "template" or "templateFile", so the file is empty/],
  [`[{ type: 'modify', path: 'a', pattern: 'a' }]`, { a: 'a' }, /what the pattern matches is removed/],
  [addOut('Hi {{ user.first }}'), {}, /\{\{ user\.first \}\} names no answer/],
  [addOut('<p>{{ message }}</p>'), {}, /\{\{ message \}\} names no answer/],
  [addOut('{{nmae}}'), {}, /Did you mean "name"/],
  [`[${MANY}]`, DOTFILES, /Dotfiles were left out: .*t\/\.gitignore/],
  [`[{ type: 'append', path: 'a.ts', template: 'if (' }]`, { 'a.ts': 'let a;' }, /does not parse.*a\.ts:2/s],
  [`[{ type: 'append', path: 'a.json', template: '}' }]`, { 'a.json': '{}' }, /does not parse.*a\.json:2/s],
  [`[{ type: 'add', path: 'a.yml', template: 'a: [', force: true }]`, { 'a.yml': 'a: 1' }, /does not parse.*a\.yml/s],
])('%s gets one warning', async (actions, files, warning) => {
  const { error, warnings } = await run(actions, files);
  expect({ error, warnings }).toEqual({ warnings: [expect.stringMatching(warning)] });
});

test.each(
  Object.entries({
    'an empty template': [`[{ type: 'add', path: 'a', template: '' }, { type: 'add', path: 'b/.gitkeep' }]`],
    "a key of the author's own": [`[{ type: 'add', path: 'a', template: 'x', owner: 'me' }]`],
    'a prompt that was not asked': [
      addOut('{{port}}'),
      {},
      { prompts: `[{ name: 'name' }, { name: 'port', when: () => false }]` },
    ],
    'a name that the code sets for some answers': [
      `(data) => { if (data.name === 'a') data.extra = 1; return ${addOut('{{extra}}')}; }`,
    ],
    'a name in a condition or a loop': [addOut('{{#if absent}}{{absent}}{{/if}}{{#each list}}{{item}}{{/each}}')],
    'an escaped placeholder': [addOut('\\{{ user.first }}')],
    'dot: false': [`[{ ...${MANY}, globOptions: { dot: false } }]`, DOTFILES],
    'a dotfile that another action adds': [
      `[${MANY}, { type: 'add', path: 'out/.gitignore', templateFile: 't/.gitignore' }]`,
      DOTFILES,
    ],
    "the system's own dotfiles": [`[${MANY}]`, { 't/a': 'a', 't/.DS_Store': 'x' }],
    'a file that a later action completes': [
      `['if (', 'a) {}'].map((template) => ({ type: 'append', path: 'a.ts', template }))`,
      { 'a.ts': 'let a;' },
    ],
    'a file that did not parse before': [`[{ type: 'append', path: 'a.ts', template: 'b' }]`, { 'a.ts': 'if (' }],
  }),
)('%s gets no warning', async (_name, [actions, files, options]) => {
  const { error, warnings } = await run(actions, files as object, options as Record<string, unknown>);
  expect({ error, warnings }).toEqual({ warnings: [] });
});

test.each([
  [
    `{ type: 'addMany', destination: 'out', templatefiles: 't/*' }`,
    /no "templateFiles"/,
    /Did you mean "templateFiles"/,
  ],
  [`{ type: 'add', pth: 'a', template: 'x' }`, /Invalid path/, /Did you mean "path"/],
  [`{ typ: 'add' }`, /it has no type/, /Did you mean "type"/],
  [`{ type: 'add', path: 'a', template: () => 'x' }`, /"template" must be a string/, /make `actions` a function/],
  [`{ type: 'add', path: '{{base}}/x', template: 'x' }`, /empty part/, /"base"/],
  [`{ type: 'addMany', destination: '{{base}}', templateFiles: 't/*' }`, /empty part/, /"base"/],
  [`{ type: 'add', path: 'a\\0b', template: 'x' }`, /is not a valid path/, /another name/],
])('%s is refused, and nothing is written', async (action, message, hint) => {
  // A dry run, so that a broken guard can't write at the top of the disk.
  const { error } = await run(`[${action}]`, { 't/a': 'a' }, { dryRun: true });
  expect(error).toMatchObject({ message: expect.stringMatching(message), hint: expect.stringMatching(hint) });
});

// In a process of its own, since helpers are shared with every Handlebars that is loaded.
test('a name that helperMissing takes gets no warning', async () => {
  const setup = "plop.setHelper('helperMissing', () => 'x');";
  const project = createProject({ 'plopfile.cjs': plopfile(addOut('{{user}}'), { setup }) });
  expect(await project.xo(['plop', 'make', 'otter'])).toMatchObject({ status: 0, stderr: '' });
});

test("addMany skips the system's own files, unless a glob names one", async () => {
  const dot = `{ ...${MANY}, globOptions: { dot: true } }`;
  const named = `{ ...${MANY}, destination: 'named', templateFiles: 't/Thumbs.db' }`;
  const { project } = await run(`[${dot}, ${named}]`, { ...DOTFILES, 't/._a': 'x', 't/Thumbs.db': 'x' });
  const made = Object.keys(project.state()).filter((file) => /^(out|named)\//.test(file));
  expect(made.sort()).toEqual(['named/Thumbs.db', 'out/.gitignore', 'out/a']);
});

describe('formatting', () => {
  const files = { ...WITH_PACKAGES, '.prettierrc': json({}), 'tidy.js': 'a();\n', 'untidy.js': 'a( )\n' };
  const actions = `[{ type: 'add', path: 'new.js', template: 'b( )' },
    ...['tidy.js', 'untidy.js'].map((path) => ({ type: 'modify', path, pattern: /$/, template: 'b( )' }))]`;
  const texts = (project) => ['new.js', 'tidy.js', 'untidy.js'].map(project.read);

  test('--format takes new files, and edited files that were formatted', async () => {
    const project = createProject({ ...files, 'plopfile.cjs': plopfile(actions) });
    expect((await project.xo(['plop', 'make', 'otter', '--format'])).status).toBe(0);
    expect(texts(project)).toEqual(['b();\n', 'a();\nb();\n', 'a( )\nb( )']);
  });

  test("without it the bytes are Plop's", async () => {
    expect(texts((await run(actions, files)).project)).toEqual(['b( )', 'a();\nb( )', 'a( )\nb( )']);
  });
});

test("a template is found inside a zip file, as Yarn's Plug'n'Play shows it", async () => {
  const project = createProject({
    'pack.zip': 'zip',
    'unzipped/t.hbs': '{{name}}',
    'pnp.cjs': `const fs = require('node:fs');
      for (const name of ['lstatSync', 'statSync', 'existsSync', 'readFileSync']) {
        const real = fs[name];
        fs[name] = (file, ...rest) => real(file.replace?.('pack.zip/', 'unzipped/') ?? file, ...rest);
      }`,
    'plopfile.cjs': plopfile(`[{ type: 'add', path: 'out', templateFile: 'pack.zip/t.hbs' }]`),
  });
  await project.xo(['plop', 'make', 'otter'], { env: { NODE_OPTIONS: '--require ./pnp.cjs' } });
  expect(project.read('out')).toBe('otter');
});

test('a byte order mark is not part of a piped answer', async () => {
  const project = createProject({ 'plopfile.cjs': plopfile(addOut('{{name}}')) });
  await project.xo(['plop', 'make'], { stdin: '\ufeffheron\r\n' });
  expect(project.read('out.txt')).toBe('heron');
});
