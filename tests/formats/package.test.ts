import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packageEdit } from '../../src/formats/json/package';
import { crlf, seeded } from '../support/seeded';
import { addUnits, applied, removeUnits } from '../support/units';

const edit = (changes) => packageEdit(changes, 'package.json');
const withScript = (command) => JSON.stringify({ scripts: { s: command } });

test.each([
  ['{"dependencies": {"a": "1", "c": "1"}}', 'b', '{"dependencies": {"a": "1", "b": "2", "c": "1"}}'],
  ['{"dependencies":{\n\t// why\n\t"c":"1"\n}}', '@x/b', '{"dependencies":{\n\t"@x/b":"2",\n\t// why\n\t"c":"1"\n}}'],
  ['{"dependencies":{"Z":"1","a":"1"}}', 'b', '{"dependencies":{"Z":"1","a":"1","b":"2"}}'],
  ['{"dependencies":{"a":"1","Z":"1"}}', 'b', '{"dependencies":{"a":"1","b":"2","Z":"1"}}'],
  ['{"peerDependencies":{"b":"1"}}', 'b', '{"peerDependencies":{"b":"1"}}'],
])('%j gets %s in sorted order', (text, name, wanted) => {
  expect(applied(edit({ dependencies: { [name]: '2' } }), text)).toEqual({ text: wanted, warnings: [] });
});

test.each([
  ['after', 'a', 'a && b c', 0],
  ['before', 'a', 'b c && a', 0],
  ['after', 'a&&b  c && d', 'a&&b  c && d', 0],
  ['after', 'b c d', 'b c d && b c', 0],
  ['after', 'echo "&& b c && "', 'echo "&& b c && " && b c', 0],
  ['after', '', 'b c', 0],
  ['keep', 'a', 'a', 1],
  ['replace', 'a', 'b c', 1],
])('existing: %s, with the script %j', (existing, old, wanted, warnings) => {
  const result = applied(edit({ scripts: { s: 'b c' }, existing }), withScript(old));
  expect(result.text).toBe(withScript(wanted));
  expect(result.warnings).toHaveLength(warnings);
});

test.each(['a # why', 'a &', 'a;'])('nothing is joined after %j', (old) => {
  expect(() => applied(edit({ scripts: { s: 'b' }, existing: 'after' }), withScript(old))).toThrow("can't be joined");
});

test('a section that is no object is refused', () => {
  expect(() => applied(edit({ dependencies: { a: '1' } }), '{"dependencies": []}')).toThrow(
    'package.json:1: "dependencies"',
  );
});

test("a script's part is exchanged and removed among the user's, whose escapes stay", () => {
  const [old, next] = ['b', 'c'].map((s) => edit({ scripts: { s }, existing: 'after' }).units()[1]);
  const text = '{"scripts":{"s":"\\u00e9 && b && z\\/"}}';
  expect(old.replaceWith(text, next)).toBe(text.replace('b', 'c'));
  expect(old.remove(text)).toBe(text.replace('b && ', ''));
});

test('a package is raised where it stands, moves between sections, and reads as other once changed', () => {
  const unit = (section, version) => edit({ [section]: { a: version } }).units()[1];
  const text = '{"dependencies":{"z":"1","a":"1"}}';
  const old = unit('dependencies', '1');
  expect(old.replaceWith(text, unit('dependencies', '2'))).toBe('{"dependencies":{"z":"1","a":"2"}}');
  expect(old.replaceWith(text, unit('devDependencies', '1'))).toBe(
    '{"dependencies":{"z":"1"},"devDependencies":{"a":"1"}}',
  );
  expect(unit('dependencies', '2').find(text)).toBe('other');
});

const section = (values) =>
  fc.dictionary(fc.constantFrom('@s/a', 'a', 'b', 'c-d', 'e'), fc.constantFrom(...values), { noNullPrototype: true });
const manifests = fc.record(
  { dependencies: section(['1', '2']), devDependencies: section(['1', '2']), scripts: section(['x', 'y', 'x && z']) },
  { requiredKeys: [], noNullPrototype: true },
);

test('it adds what is missing, twice equals once, and removing its units gives the bytes back', () => {
  const modes = fc.constantFrom('keep', 'before', 'after');
  const property = fc.property(
    manifests,
    manifests,
    modes,
    fc.constantFrom('', '  ', '\t'),
    (old, changes, existing, indent) => {
      const before = crlf(JSON.stringify({ name: 'n', ...old }, null, indent));
      const adding = edit({ ...changes, existing });
      const after = applied(adding, before).text;
      const result = JSON.parse(after);
      expect(after).toBe(crlf(JSON.stringify(result, null, indent)));
      expect({ ...result.devDependencies, ...result.dependencies }).toEqual({
        ...changes.devDependencies,
        ...changes.dependencies,
        ...old.devDependencies,
        ...old.dependencies,
      });
      expect(applied(adding, after).text).toBe(after);
      expect(addUnits(adding, before)).toBe(after);
      expect(removeUnits(adding, after, before)).toBe(before);
    },
  );
  fc.assert(property, seeded(200));
});
