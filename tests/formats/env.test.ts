import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parse } from 'dotenv';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { envEdit, readEnv } from '../../src/formats/env/edit';
import { seeded } from '../support/seeded';
import { applied } from '../support/units';

const setEnv = (text, variable, file, warn = (_: string) => {}) => envEdit(variable, file).apply(text, warn) as string;
const removeEnv = (text, key) => envEdit({ key, value: '' }, '.env').units()[0].remove(text);

test.each([
  [undefined, 'v', 'A=v\n'],
  ['B=1', 'v', 'B=1\nA=v\n'],
  ['# A=off\r\nA_2=x\r\n', 'v', '# A=off\r\nA_2=x\r\nA=v\r\n'],
  ['  export A = old # why\n', 'two words', "  export A = 'two words' # why\n"],
  ['A= # why\nB=1\n', 'v', 'A=v # why\nB=1\n'],
  ['A=\nB=1\n', 'v', 'A=v\nB=1\n'],
  ['A="one\ntwo"\nB=2\n', 'x #1', "A='x #1'\nB=2\n"],
  ['B="x\nA=1\n"\n', 'v', 'B="x\nA=1\n"\nA=v\n'],
  ['A="v"\n', 'v', 'A="v"\n'],
  ['A=1\nA=2\n', 'v', 'A=1\nA=v\n'],
  ['', 'x\nB=2', "A='x\nB=2'\n"],
  ['', "it's #1", 'A="it\'s #1"\n'],
  ['', '$& $1', "A='$& $1'\n"],
])('%j with A set to %j', (text, value, wanted) => {
  expect(setEnv(text, { key: 'A', value }, '.env')).toBe(wanted);
});

test('a bad key is refused, and so is a value with no spelling, which is not shown', () => {
  expect(() => setEnv('', { key: 'A\nB', value: '' }, '.env')).toThrow('name of a variable');
  expect(() => setEnv('', { key: 'A', value: '\'"`#x\'"`#' }, '.env')).toThrow(
    ".env: The value of A can't be written so that dotenv reads it back.",
  );
});

test('removeEnv takes the whole entry', () => {
  expect(removeEnv('B=1\r\nexport A="x\r\ny" # c\r\nC=2\r\n', 'A')).toBe('B=1\r\nC=2\r\n');
  expect(removeEnv('A=1\n', 'A')).toBe('');
  expect(removeEnv('# A=1\n', 'A')).toBe('# A=1\n');
});

const pieces = ['a', ' ', '#', '"', "'", '`', '\\', 'n', '\n', '\r', '=', '$', 'é', '\u2028'];
const values = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 });
const entries = fc.tuple(fc.constantFrom('A=', 'B=', 'export A = ', '# A=', 'C: ', ''), values);
const files = fc.array(entries, { maxLength: 4 }).map((lines) => lines.map((line) => line.join('')).join('\n'));

test('reads any file as dotenv does', () => {
  const property = fc.property(files, (text) => {
    expect(readEnv(text, 'A')).toBe(parse(text).A);
  });
  fc.assert(property, seeded(1000));
});

test('dotenv reads back any value, and every other key as it was', () => {
  const property = fc.property(files, values, (text, value) => {
    let result: string;
    try {
      result = setEnv(text, { key: 'A', value }, '.env');
    } catch {
      expect(text + value).toMatch(/["'`\\]|C: /);
      return;
    }
    expect(parse(result)).toEqual({ ...parse(text), A: value });
    expect(setEnv(result, { key: 'A', value }, '.env')).toBe(result);
  });
  fc.assert(property, seeded(1000));
});

test('a replaced value is named and not shown, and overwrite: false keeps it', () => {
  const text = 'A=secret\n';
  expect(applied(envEdit({ key: 'A', value: 'v' }, '.env'), text).warnings).toEqual([
    '.env: your value of A is replaced.',
  ]);
  expect(applied(envEdit({ key: 'A', value: 'v', overwrite: false }, '.env'), text)).toEqual({ text, warnings: [] });
});

test('sh and node --env-file read back every value that gets no warning about them', () => {
  const special = fc.string({ unit: fc.constantFrom(...pieces, '~', '&', ':', '(', '*', '{', '!'), maxLength: 5 });
  const samples = ['pa$$word', "it's", 'one\nsay "hi"', 'C:\\new', ...fc.sample(special, seeded(200))];
  const written = samples.flatMap((value, index) => {
    try {
      return { key: `K${index}`, value, ...applied(envEdit({ key: `K${index}`, value }, '.env'), '') };
    } catch {
      return [];
    }
  });
  expect(written.slice(0, 4).flatMap(({ warnings }) => warnings)).toEqual([]);
  const file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), 'xo-env-')), '.env');
  onTestFinished(() => fs.rmSync(path.dirname(file), { recursive: true }));
  const print = ['-p', 'JSON.stringify(process.env)'];
  const readers = {
    'node --env-file': () => execFileSync(process.execPath, [`--env-file=${file}`, ...print]),
    sh: () => execFileSync('sh', ['-c', 'set -a; . "$0"; "$@"', file, process.execPath, ...print]),
  };
  for (const [name, read] of Object.entries(readers)) {
    const readable = written.filter(({ warnings }) => !warnings.join().includes(` ${name} `));
    fs.writeFileSync(file, readable.map(({ text }) => text).join(''));
    expect(JSON.parse(String(read()))).toMatchObject(
      Object.fromEntries(readable.map(({ key, value }) => [key, value])),
    );
  }
});
