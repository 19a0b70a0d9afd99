import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/base/encoding';
import { lineAt, lineEndingOf, withLineEnding } from '../../src/base/lines';
import { seeded } from '../support/seeded';

test('any bytes that are read as text are written back the same', () => {
  const marks = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
  const property = fc.property(marks, fc.array(fc.integer({ min: 9, max: 255 })), (mark, rest) => {
    const bytes = Buffer.from([...mark, ...rest]);
    const decoded = decode(bytes);
    fc.pre(decoded !== undefined);
    expect(decoded && encode(decoded, 'f')).toEqual(bytes);
  });
  fc.assert(property, seeded(2000));
});

test.each(['utf8', 'utf8-bom', 'utf16le', 'utf16be'] as const)('any text survives %s', (encoding) => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (text) => {
    expect(decode(encode({ text, encoding }, 'f'))).toEqual({ text, encoding });
  });
  fc.assert(property, seeded(300));
});

test('a single-byte file holds what Windows-1252 has, and refuses the rest by name', () => {
  expect(decode(Buffer.from([0x80, 0xe9]))).toEqual({ text: '€é', encoding: 'single-byte' });
  expect(() => encode({ text: '🙂', encoding: 'single-byte' }, 'old.txt')).toThrow(/old\.txt.*"🙂"/);
});

test.each([
  ['a NUL', [65, 0, 66]],
  ['control bytes and no UTF-8', [1, 0xe9]],
  ['half a UTF-16 character', [0xff, 0xfe, 65]],
  ['a PDF header', [...Buffer.from('%PDF-1.4')]],
])('a file with %s is binary', (_, bytes) => {
  expect(decode(Buffer.from(bytes))).toBeUndefined();
});

test.each([
  ['', '\n'],
  ['a\r\nb\r\nc\n', '\r\n'],
  ['a\nb\nc\r\n', '\n'],
  ['a\rb', '\r'],
])('most lines of %j end in %j', (text, ending) => {
  expect(lineEndingOf(text)).toBe(ending);
});

test('lines are converted and counted whatever their endings', () => {
  expect(withLineEnding('a\nb\r\n', '\r\n')).toBe('a\r\nb\r\n');
  expect(lineAt('a\r\nb\rc\nd', 7)).toBe(4);
});
