import { createProject, json } from '../support/project';

export const CONFIG = 'turbo/generators/config.cjs';

/** A pnpm monorepo with the workspaces `web` and `@acme/ui`. */
export function createMonorepo(files = {}) {
  return createProject({
    'package.json': json({ name: 'mono', packageManager: 'pnpm@9.0.0' }),
    'pnpm-workspace.yaml': 'packages:\n  - apps/*\n  - packages/*\n  - "!apps/old"\n',
    'turbo.json': json({ tasks: {} }),
    'apps/web/package.json': json({ name: 'web' }),
    'packages/ui/package.json': json({ name: '@acme/ui' }),
    ...files,
  });
}

/** A CommonJS config with one generator. `actions` and `prompts` are source text. */
export function config(name, actions, prompts = `[{ type: 'input', name: 'name', message: 'Name?' }]`) {
  return `module.exports = (plop) => plop.setGenerator('${name}', { description: 'Makes one', prompts: ${prompts}, actions: ${actions} });`;
}

export const adds = (path, template = 'x') => `[{ type: 'add', path: '${path}', template: '${template}' }]`;
