// The same job, written for each tool: N templates of 40 lines with ten case-helper tags each, and one injected line.
import fs from 'node:fs';
import path from 'node:path';

const CHECKOUT = path.join(import.meta.dirname, '..');
const ANSWER = 'sea-otter';
export const XO = path.join(CHECKOUT, process.env.XO_BUILD_FOLDER ?? 'dist', 'xo.js');
const PLOP = path.join(CHECKOUT, 'node_modules/plop/bin/plop.js');
const HYGEN = path.join(CHECKOUT, 'node_modules/hygen/dist/bin.js');

const CASES = { pascalCase: 'pascal', camelCase: 'camel', kebabCase: 'param', snakeCase: 'snake' };
const handlebarsTag = (helper) => `{{${helper} name}}`;
const ejsTag = (helper) => `<%= h.changeCase.${CASES[helper]}(name) %>`;

export const QUESTION = 'What is it called?';
const INDEX = "import { start } from './start';\n\n// exports\nstart();\n\nexport default { plugins: [] };\n";

function template(number, tag, hasBlocks) {
  const lines = Array.from({ length: 40 }, (_, line) => {
    const value = line % 4 === 0 ? tag(Object.keys(CASES)[(line / 4 + number) % 4]) : 'plain';
    return `export const value${number}x${line} = '${value}';`;
  });
  if (hasBlocks) {
    lines.splice(5, 3, '{{#if name}}', lines[6], '{{/if}}');
    lines.splice(13, 3, '{{#each parts}}', `export const {{this}}${number} = {{@index}};`, '{{/each}}');
  }
  return `${lines.join('\n')}\n`;
}

const each = (count, make) => Array.from({ length: count }, (_, number) => make(number));
const templates = ({ files, blocks }, folder) =>
  each(files, (number) => [`${folder}/${number}.hbs`, template(number, handlebarsTag, blocks)]);
const target = (number, tag) => `src/${tag('kebabCase')}/file${number}.ts`;
const exported = (tag) => `export * from './${tag('kebabCase')}/file0';`;
const PARTS = ['head', 'body', 'tail'];

export const ADD_IMPORT = { type: 'ast-add-import', target: 'src/index.ts', from: './stop', import: 'stop' };
export const MERGE = { type: 'ast-merge', target: 'src/index.ts', path: 'plugins', add: 'icons()' };

function manifestFiles(job) {
  const actions = [
    ...each(job.files, (n) => ({ type: 'template', source: `files/${n}.hbs`, target: target(n, handlebarsTag) })),
    { type: 'inject', target: 'src/index.ts', after: '// exports', content: exported(handlebarsTag) },
    ...(job.action ? [job.action] : []),
  ];
  const prompts = [{ name: 'name', type: 'input', message: QUESTION }];
  if (job.blocks) prompts.push({ name: 'parts', type: 'multiselect', message: '', choices: PARTS, default: PARTS });
  const manifest = { name: 'bench/make', type: 'feature', prompts, actions };
  return [['gen/generator.json', JSON.stringify(manifest, null, 2)], ...templates(job, 'gen/files')];
}

function plopFiles(job) {
  const data = job.blocks ? { parts: PARTS } : undefined;
  const actions = [
    ...each(job.files, (n) => ({ type: 'add', templateFile: `files/${n}.hbs`, path: target(n, handlebarsTag), data })),
    { type: 'append', path: 'src/index.ts', pattern: '// exports', template: exported(handlebarsTag) },
  ];
  const generator = { prompts: [{ name: 'name', type: 'input', message: QUESTION }], actions };
  const plopfile = `module.exports = (plop) => {\n  plop.setGenerator('make', ${JSON.stringify(generator)});\n};\n`;
  return [['plopfile.cjs', plopfile], ...templates(job, 'files')];
}

function hygenFiles({ files }) {
  const injection = `---\ninject: true\nto: src/index.ts\nafter: // exports\neof_last: false\n---\n${exported(ejsTag)}`;
  return [
    ...each(files, (n) => [
      `_templates/make/new/${n}.ejs.t`,
      `---\nto: ${target(n, ejsTag)}\n---\n${template(n, ejsTag)}`,
    ]),
    ['_templates/make/new/inject.ejs.t', injection],
  ];
}

// The least that any tool must do: read each template and write one file. It renders nothing.
const COPY = `const fs = require('node:fs');
fs.mkdirSync('src/${ANSWER}');
for (const name of fs.readdirSync('files')) fs.writeFileSync('src/${ANSWER}/' + name, fs.readFileSync('files/' + name));
`;

/** `args` runs the job; `asking` leaves the answer out, so that the prompt shows. */
export const TOOLS = {
  xo: { files: manifestFiles, args: [XO, 'add', './gen', '-i', `name=${ANSWER}`], asking: [XO, 'add', './gen'] },
  'xo plop': { files: plopFiles, args: [XO, 'plop', 'make', ANSWER], asking: [XO, 'plop', 'make'] },
  plop: { files: plopFiles, args: [PLOP, 'make', ANSWER], asking: [PLOP, 'make'] },
  hygen: { files: hygenFiles, args: [HYGEN, 'make', 'new', '--name', ANSWER] },
  'xo hygen': { files: hygenFiles, args: [XO, 'hygen', 'make', 'new', '--name', ANSWER] },
  copy: { files: (job) => [['copy.js', COPY], ...templates(job, 'files')], args: ['copy.js'] },
  node: { files: () => [['empty.js', '']], args: ['empty.js'] },
};

export function layOut(root, tool, job) {
  const files = [['package.json', '{ "name": "bench" }\n'], ['src/index.ts', INDEX], ...TOOLS[tool].files(job)];
  for (const [file, text] of files) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  }
}

/** Gives the project a history of real runs. */
export async function addHistory(root, runs) {
  const { generate } = await import(path.join(path.dirname(XO), 'library.mjs'));
  for (let run = 0; run < runs; run++) {
    await generate({ generator: './gen', cwd: root, answers: { name: `earlier${run}` } });
    reset(root, { keepsHistory: true });
  }
}

export function reset(root, { keepsHistory }) {
  // These are moved aside, because just after thousands of files were deleted, ext4 is many times slower to make one.
  const discarded = fs.mkdtempSync(`${root}-discarded-`);
  for (const folder of keepsHistory ? ['src'] : ['src', '.xo']) {
    if (fs.existsSync(path.join(root, folder))) fs.renameSync(path.join(root, folder), path.join(discarded, folder));
  }
  fs.mkdirSync(path.join(root, 'src'));
  fs.writeFileSync(path.join(root, 'src/index.ts'), INDEX);
}
