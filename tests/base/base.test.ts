import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toXoError, XoError } from '../../src/base/errors';
import { parseJson } from '../../src/base/json';
import { escapeRegex } from '../../src/base/regex';
import { nearest } from '../../src/base/suggest';
import { shellWord } from '../../src/base/words';
import { seeded } from '../support/seeded';

test('sh reads any word back as it was', () => {
  const words = [...fc.sample(fc.string(), seeded(300)), '~', 'é ü', 'a\nb'];
  const line = `printf '%s\\0' ${words.map((word) => shellWord(word, 'linux')).join(' ')}`;
  expect(execFileSync('sh', { input: line, encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(words);
});

test('an escaped text matches itself', () => {
  const matches = (text) => new RegExp(`^${escapeRegex(text)}$`, 'u').test(text);
  fc.assert(fc.property(fc.string(), matches), seeded(500));
});

test('JSON with comments reads as it does without', () => {
  const property = fc.property(fc.json({ maxDepth: 4 }), (text) => {
    expect(JSON.stringify(parseJson(`/* [ */ ${text} // "`, 'f'))).toBe(JSON.stringify(JSON.parse(text)));
  });
  fc.assert(property, seeded(300));
});

test('JSON may be nested 100 deep, and no deeper', () => {
  const nested = (depth) => `${'['.repeat(depth)}"[["${']'.repeat(depth)}`;
  expect(() => parseJson(nested(100), 'f')).not.toThrow();
  expect(() => parseJson(nested(101), 'f')).toThrow(/^f:1: .*100 levels/);
});

test.each([
  ['udno', 'undo'],
  ['HISTORY', 'history'],
  ['histry', 'history'],
  ['deploy', undefined],
])('the nearest name to %s is %s', (word, wanted) => {
  expect(nearest(word, ['undo', 'history'])).toBe(wanted);
});

test('anything thrown becomes an error with a code, a place and a hint', async () => {
  const system = await fs.promises.readFile('').catch((error) => error);
  expect(toXoError(system).code).toBe('FILE_SYSTEM');
  expect(toXoError('odd')).toMatchObject({ code: 'INTERNAL', hint: expect.stringContaining('DEBUG=xo') });
  const inner = new XoError('LIMIT', 'Too big.', { hint: 'Shrink it.', place: 'a:1' });
  expect(toXoError(inner, 'b:2')).toMatchObject({ code: 'LIMIT', message: 'b:2: a:1: Too big.', hint: 'Shrink it.' });
});
