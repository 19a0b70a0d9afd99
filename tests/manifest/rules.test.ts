import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { history, scanSignals } from '../../src/entries/library';
import { append, call, command } from '../support/actions';
import { createProject, json } from '../support/project';
import { local, withGenerator } from './support';

const depending = (...names) => ({
  'package.json': json({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) }),
});

describe('signals', () => {
  test.each([
    [{}, { packageManager: 'npm', language: 'javascript', isMonorepo: false, inWorkspace: false, projectName: 'demo' }],
    [{ 'package.json': '{}' }, { projectName: 'project', 'file:package.json': true, 'file:.env': false }],
    [
      { '.prettierrc.yaml': '', 'eslint.config.mjs': '' },
      { 'file:.prettierrc.yaml': true, 'file:eslint.config.mjs': true },
    ],
    [depending('react', 'next'), { framework: 'nextjs' }],
    [depending('vue', 'nuxt'), { framework: 'nuxt' }],
    [depending('svelte', '@sveltejs/kit'), { framework: 'sveltekit' }],
    [depending('fastify', '@nestjs/core'), { framework: 'nestjs' }],
    [depending('vue', 'react'), { framework: 'react' }],
    [depending('svelte', 'vue'), { framework: 'vue' }],
    [depending('express', 'svelte'), { framework: 'svelte' }],
    [depending('fastify', 'express'), { framework: 'express' }],
    [depending('fastify', 'typescript'), { framework: 'fastify', language: 'typescript' }],
    [{ 'tsconfig.json': '' }, { language: 'typescript' }],
    [{ 'bun.lockb': '' }, { packageManager: 'bun' }],
    [{ 'yarn.lock': '' }, { packageManager: 'yarn' }],
    [{ 'yarn.lock': '', 'package.json': '{ "packageManager": "pnpm@9" }' }, { packageManager: 'pnpm' }],
    [{ 'pnpm-workspace.yaml': 'packages: [a]' }, { isMonorepo: true, inWorkspace: false }],
    [
      { 'package.json': json({ devDependencies: { a: '' }, peerDependencies: { b: '' }, scripts: { 'x:y': '' } }) },
      { 'pkg:a': true, 'pkg:b': true, 'script:x:y': true },
    ],
  ])('of %j hold %j', async (files, wanted) => {
    expect(await scanSignals(createProject(files).root)).toMatchObject(wanted);
  });

  test('of a package are taken from below it, with the lockfile of its workspace', async () => {
    const { root } = createProject({
      'package.json': '{ "workspaces": ["p/*"] }',
      'yarn.lock': '',
      'p/a/package.json': '{ "name": "a" }',
      'p/a/src': {},
    });
    const wanted = { projectName: 'a', inWorkspace: true, isMonorepo: false, packageManager: 'yarn' };
    expect(await scanSignals(path.join(root, 'p/a/src'))).toMatchObject(wanted);
  });

  test('are those from before the first action', async () => {
    const project = withGenerator([command('touch a'), append('b', 'x', { if: "signals['file:a']" })]);
    await project.run();
    expect(project.has('b')).toBe(false);
  });

  test.each(['package.json', 'xo.config.json'])('a broken %s is named', async (file) => {
    expect(await withGenerator([], { before: { [file]: '{\n,' } }).refusal()).toContain(`INVALID_JSON ${file}:2`);
  });
});

describe('detects', () => {
  const before = { ...depending('vue'), 'a b/é': '' };
  test('lets a run through when every rule passes', async () => {
    const detects = [
      { signal: 'pkg:vue' },
      { signal: 'pkg:constructor', exists: false },
      { signal: 'file:a b\\é', exists: true },
      { signal: 'file:../home', exists: false },
      { signal: 'isMonorepo', equals: false },
      { signal: 'framework', matches: '^v', equals: 'vue' },
    ];
    expect(await withGenerator([], { detects, before }).run()).toMatchObject({ ok: true, warnings: [] });
  });

  test('lists each failed rule with what was found, before requires', async () => {
    const detects = [
      { signal: 'pkg:vue', exists: false },
      { signal: 'language' },
      { signal: 'isMonorepo', equals: 'false' },
      { signal: 'script:x', matches: 'undefined' },
    ];
    const refusal = await withGenerator([], { detects, before, requires: ['other'] }).refusal();
    expect(refusal.split('\n').slice(1, -1)).toEqual([
      '  vue must not be a dependency (pkg:vue); found true',
      '  isMonorepo must be "false"; found false',
      '  script:x must match /undefined/; found nothing (undefined)',
    ]);
  });
});

describe('requires and conflicts', () => {
  const orm = local('orm', [], { provides: ['db'], conflicts: ['db', 'test/rival'] });

  test('a capability is met by a generator that provides it, which may run twice', async () => {
    const project = withGenerator([], { requires: ['db'], before: orm });
    expect(await project.refusal()).toMatch(/^RULES_NOT_MET .*\n {2}db\n/);
    for (const generator of ['test/orm', 'test/orm', './gen']) await project.run({ generator });
    expect((await history({ cwd: project.root })).map(({ generator }) => generator)).toEqual(['test/orm', 'test/gen']);
  });

  test('a conflict blocks from either side, also with a generator that was only called', async () => {
    const before = { ...orm, ...local('rival', []), ...local('plain', [], { conflicts: ['db'] }) };
    const project = withGenerator([call('test/orm')], { before });
    await project.run();
    expect(await project.refusal({ generator: 'test/rival' })).toContain('test/orm conflicts with test/rival');
    expect(await project.refusal({ generator: 'test/plain' })).toContain('with db, which test/orm provides');
  });

  test('names in the config count as applied', async () => {
    const before = { 'xo.config.json': json({ template: 'a', features: ['b'] }) };
    expect((await withGenerator([], { requires: ['a', 'b'], before }).run()).ok).toBe(true);
    expect(await withGenerator([], { conflicts: ['b'], before }).refusal()).toContain('its name from xo.config.json');
  });
});
