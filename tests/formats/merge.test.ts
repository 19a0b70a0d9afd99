import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { mergeThreeWays } from '../../src/formats/diff/merge';
import { unifiedDiff } from '../../src/formats/diff/unified';
import { seeded } from '../support/seeded';

// Few distinct lines, so that many diffs are equally short and the choice among them shows.
const line = fc.constantFrom('a\n', 'b\n', 'c\n', '}\n', '\n', 'd\n', 'e\n');
const lines = fc.array(line, { minLength: 6, maxLength: 30, size: 'max' });
const edits = fc.array(fc.tuple(fc.nat(30), fc.nat(2), fc.array(line, { maxLength: 3 })), {
  minLength: 1,
  maxLength: 3,
});
const edited = (base: string[], changes: [number, number, string[]][]): string =>
  changes.reduce((all, [at, count, added]) => all.toSpliced(at % (all.length + 1), count, ...added), base).join('');

describe('mergeThreeWays', () => {
  const conflict = (yours: string, theirs: string): string =>
    `<<<<<<< yours\n${yours}=======\n${theirs}>>>>>>> generator\n`;
  test.each([
    ['1\n2\n3\n', 'y\n2\n3\n', '1\n2\nt\n', 'y\n2\nt\n', 0],
    ['1\n2\n', 'y\n2\n', '1\nt\n', 'y\nt\n', 0],
    ['1\n', 'same\n', 'same\n', 'same\n', 0],
    ['1\n2\n3\n', 'y\r\n2\r\n3\r\n', '1\n2\n3\nt\n', 'y\r\n2\r\n3\r\nt\r\n', 0],
    ['1\r\n2\r\n', '1\n2\n', '1\r\nt\r\n', '1\nt\n', 0],
    ['1', 'y', 't', conflict('y\n', 't\n'), 1],
    ['', 'a\ny\nb\n', 'a\nt\nb\n', `a\n${conflict('y\n', 't\n')}b\n`, 1],
    ['1\n2\n', '1\n', '1\nt\n', `1\n${conflict('', 't\n')}`, 1],
  ])('%j, %j, %j', (base, yours, theirs, text, conflicts) => {
    expect(mergeThreeWays(base, yours, theirs)).toEqual({ text, conflicts });
  });

  test('agrees with git wherever git merges cleanly', () => {
    const folder = mkdtempSync(path.join(tmpdir(), 'xo-merge-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const property = fc.property(lines, edits, edits, (start, yourEdits, theirEdits) => {
      const files = { yours: edited(start, yourEdits), base: start.join(''), theirs: edited(start, theirEdits) };
      for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
      const git = spawnSync('git', ['merge-file', '-p', ...Object.keys(files)], { cwd: folder, encoding: 'utf8' });
      expect(git.error).toBeUndefined();
      if (git.status !== 0) return;
      expect(mergeThreeWays(files.base, files.yours, files.theirs)).toEqual({ text: git.stdout, conflicts: 0 });
    });
    fc.assert(property, seeded(150));
  });
});

describe('unifiedDiff', () => {
  const head = 'diff --git a/f b/f\n';
  test.each([
    ['a\n', 'a\n', ''],
    [undefined, 'a\n', `${head}new file mode 100644\n--- /dev/null\n+++ b/f\n@@ -0,0 +1 @@\n+a\n`],
    ['a\nb\n', undefined, `${head}deleted file mode 100644\n--- a/f\n+++ /dev/null\n@@ -1,2 +0,0 @@\n-a\n-b\n`],
    [
      '1\n2\n3\n4\n5\n',
      '1\n2\n3\n4\nx',
      `${head}--- a/f\n+++ b/f\n@@ -2,4 +2,4 @@\n 2\n 3\n 4\n-5\n+x\n\\ No newline at end of file\n`,
    ],
  ])('%j to %j', (before, after, wanted) => {
    expect(unifiedDiff('f', before, after)).toBe(wanted);
  });

  test('gives a patch that applies', () => {
    const property = fc.property(lines, edits, (start, changes) => {
      const [before, after] = [start.join(''), edited(start, changes)];
      expect(applyPatch(before, unifiedDiff('f', before, after))).toBe(after);
    });
    fc.assert(property, seeded(200));
  });

  test('stays correct past the point where the search gives up on the shortest diff', () => {
    const scrambled = (length: number, step: number): string =>
      Array.from({ length }, (_, index) => `${(index * index * step) % 997}\n`).join('');
    const [before, after] = [scrambled(6000, 4), scrambled(2500, 9)];
    expect(applyPatch(before, unifiedDiff('f', before, after))).toBe(after);
  });
});
