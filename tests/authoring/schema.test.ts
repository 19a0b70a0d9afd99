import fs from 'node:fs';
import { expect, test } from 'vitest';
import { schema } from '../../scripts/schema.mjs';
import { CHECKOUT } from '../support/project';

function fieldsIn(node) {
  if (typeof node !== 'object' || node === null) return [];
  return [...Object.entries(node.properties ?? {}), ...Object.values(node).flatMap(fieldsIn)];
}

test('generator.schema.json is what the validator gives; npm run schema rewrites it', () => {
  expect(JSON.parse(fs.readFileSync(`${CHECKOUT}/generator.schema.json`, 'utf8'))).toEqual(schema);
});

test('every field has a description', () => {
  const fields = fieldsIn(schema);
  expect(fields.map(([name]) => name)).toEqual(expect.arrayContaining(['detects', 'signal', 'when', 'value', 'merge']));
  expect(fields.filter(([, field]) => !field.description).map(([name]) => name)).toEqual([]);
});

test('a field with a default is not required', () => {
  expect(schema.required).toEqual(['name', 'type']);
});
