import path from 'node:path';
import { expect, test } from 'vitest';
import { isInside, relativePath } from '../../src/base/paths';
import { shellWord } from '../../src/base/words';
import { commandLineFor } from '../../src/frontends/manifest/actions/script-command';

test.each([
  ['a=é/b', 'a=é/b'],
  ['', '""'],
  ['it\'s "a" & b', '"it\'s ""a"" & b"'],
  ['C:\\my app\\', '"C:\\my app\\\\"'],
  ['a\\"b', '"a\\\\""b"'],
])('the word %j is written %j', (word, wanted) => {
  expect(shellWord(word, 'win32')).toBe(wanted);
});

test.each([
  ['a', '#!/bin/bash -e\n', ['bash', '-e']],
  ['a', '#!/usr/bin/env python3\r\n', ['python3']],
  ['a', '#!/usr/bin/env -S node --no-warnings\n', [process.execPath, '--no-warnings']],
  [
    'a',
    `#!/usr/bin/env -S node --title="a b" 'c\\'d' e\\_f # note\n`,
    [process.execPath, '--title=a b', "c'd", 'e', 'f'],
  ],
  ['a', '#!/usr/bin/env -S -u HOME sh\n', ['env', '-u', 'HOME', 'sh']],
  ['a.cmd', '@echo off\r\n', []],
  ['a.cjs', '', [process.execPath]],
  ['a.sh', '', ['sh']],
])('the script %s that starts %j is run by %j', (name, text, wanted) => {
  const file = `C:\\gen\\${name}`;
  expect(commandLineFor(file, text, false, 'win32')).toEqual([...wanted, file]);
});

test.each([
  ['c:\\APP\\src\\a.ts', 'src/a.ts', true],
  ['C:\\app\\..a', '..a', true],
  ['C:\\app2', '../app2', false],
  ['D:\\app\\a', 'D:/app/a', false],
])('from C:\\app, %s is %s', (file, relative, inside) => {
  expect([relativePath('C:\\app', file, path.win32), isInside('C:\\app', file, path.win32)]).toEqual([
    relative,
    inside,
  ]);
});
