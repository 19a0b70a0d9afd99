import { createRequire } from 'node:module';
import path from 'node:path';
import realNodePlop from 'node-plop';
import { expect } from 'vitest';
import { CHECKOUT, createProject, DIST } from '../support/project';

export const PLOP = path.join(CHECKOUT, 'node_modules/plop/bin/plop.js');
export const LIBRARY = path.join(DIST, 'plop.js');
export const { nodePlop } = createRequire(import.meta.url)(LIBRARY);

/** Lets a project's plopfile import what this checkout has installed. */
export const WITH_PACKAGES = { node_modules: { link: path.join(CHECKOUT, 'node_modules') } };

/** A CommonJS plopfile with one generator, `make`. `actions`, `prompts` and `setup` are source text. */
export function plopfile(
  actions,
  { prompts = `[{ type: 'input', name: 'name', message: 'Name?' }]`, setup = '' } = {},
) {
  return `const fs = require('node:fs');
module.exports = async (plop) => {
${setup}
plop.setGenerator('make', { description: 'Makes one', prompts: ${prompts}, actions: ${actions} });
};
`;
}

export const addOut = (template) => `[{ type: 'add', path: 'out.txt', template: ${JSON.stringify(template)} }]`;
export const WRITE_ANSWERS = `(answers) => [{ type: 'add', path: 'out.json', template: '{{{all}}}', data: { all: JSON.stringify(answers) } }]`;

/** What `use` gives with one of the two libraries in a project of its own, and what it leaves there. */
export async function observe(library, files, use) {
  const project = createProject(files);
  const outcome = await use(library, project.root).catch((error) => ({ rejected: error.message }));
  const text = JSON.stringify({ outcome }, (_key, value) =>
    value instanceof Error ? { thrown: value.message } : value,
  );
  return { ...JSON.parse(text.replaceAll(project.top, '<top>')), files: project.state(/^node_modules$/), project };
}

/** Expects the same results and the same files and modes from Plop and from xo, and gives them. */
export async function expectSame(files, use) {
  const { project: _, ...wanted } = await observe(realNodePlop, files, use);
  const { project, ...found } = await observe(nodePlop, files, use);
  expect(found).toEqual(wanted);
  return { ...found, project };
}

/** A `use` that runs the actions which `make` gives, and records the hooks' calls too. */
export function running(make, { answers = { name: 'sea otter' }, force = false } = {}) {
  return async (library, root) => {
    const plop = await library('', { destBasePath: root, force });
    plop.setPlopfilePath(root);
    const calls = [];
    const hook = (name) => (value) => calls.push([name, value]);
    const hooks = { onComment: hook('comment'), onSuccess: hook('success'), onFailure: hook('failure') };
    const data = { ...answers };
    const result = await plop.setGenerator('make', { actions: make(plop, root) }).runActions(data, hooks);
    return { result, calls, data };
  };
}
