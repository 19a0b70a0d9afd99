import fs from 'node:fs';
import { expect, test } from 'vitest';
import { append, template } from '../support/actions';
import { generatorFiles } from '../support/project';
import { projectWith } from './support';

const MIB = 2 ** 20;
const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;
const calling = (depth, last) => {
  const actions = depth < last ? [{ type: 'xo-call', generator: `../g${depth + 1}` }] : [append('a', 'x')];
  return generatorFiles(actions, { folder: depth === 0 ? 'gen' : `g${depth}`, name: `test/g${depth}` });
};
const chain = (last) => Object.assign({}, ...Array.from({ length: last + 1 }, (_, depth) => calling(depth, last)));

const PAST_THE_BOUND = {
  'a manifest': { files: generatorFiles([]), grow: ['gen/generator.json', 16 * MIB + 1], says: '16 MiB' },
  'a template': {
    files: generatorFiles([template('t', 'a')], { files: { t: 'text '.repeat(MIB) } }),
    grow: ['gen/t', 64 * MIB + 1],
    says: '64 MiB',
  },
  'an edited file': {
    files: { ...generatorFiles([append('a', 'x')]), a: '' },
    grow: ['a', 64 * MIB + 1],
    says: '64 MiB',
  },
  'nested JSON': {
    files: {
      ...generatorFiles([{ type: 'json', target: 'a.json', merge: { b: 1 } }]),
      'a.json': `{"a":${nested(100)}}`,
    },
    says: 'limit of 100',
  },
  'a nested condition': {
    files: generatorFiles([{ ...append('a', 'x'), if: `${'('.repeat(101)}true${')'.repeat(101)}` }]),
    says: 'limit of 100',
  },
  'a nested template': {
    files: generatorFiles([append('a', `{{${'kebabCase ('.repeat(101)}kebabCase "x"${')'.repeat(101)}}}`)]),
    says: 'limit of 100',
  },
  'a chain of calls': { files: chain(33), says: '32' },
  'a runaway regex': {
    files: {
      ...generatorFiles([{ type: 'replace', target: 'a', search: '^(a+)+$', replace: 'x' }]),
      a: `${'a'.repeat(64)}b`,
    },
    says: '5 seconds',
  },
};
const SMALL_HEAP = { env: { NODE_OPTIONS: '--max-old-space-size=64' } };

test.each(Object.keys(PAST_THE_BOUND))('%s just past its bound is refused by name, in a small heap', async (name) => {
  const { files, grow, says } = PAST_THE_BOUND[name];
  const project = projectWith(files);
  if (grow) fs.truncateSync(`${project.root}/${grow[0]}`, grow[1]);
  const { status, stdout } = await project.xo(['add', './gen', '--json'], SMALL_HEAP);
  expect([status, JSON.parse(stdout).error.message]).toEqual([1, expect.stringContaining(says)]);
  expect(project.has('.xo')).toBe(false);
});

test('a copy of a file past the bound is made and undone', async () => {
  const project = projectWith(generatorFiles([{ type: 'copy', source: 't', target: 'a' }], { files: { t: '' } }));
  fs.truncateSync(`${project.root}/gen/t`, 64 * MIB + 1);
  await project.run('./gen');
  expect(fs.statSync(`${project.root}/a`).size).toBe(64 * MIB + 1);
  await project.undo();
  expect(project.has('a')).toBe(false);
});
