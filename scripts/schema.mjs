// Turns the validator's definition into JSON Schema. Run it to rewrite generator.schema.json.
import fs from 'node:fs';
import path from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import { createJiti } from 'jiti';

const { manifestSchema } = await createJiti(import.meta.url).import('../src/frontends/manifest/schema.ts');

function overrideSchema({ valibotSchema, jsonSchema }) {
  if (valibotSchema.type === 'custom') return { type: 'object' };
  if (valibotSchema.type !== 'object') return undefined;
  // xo only warns of an unknown field, and so will an editor.
  const closed = { ...jsonSchema, additionalProperties: false };
  const isInject = valibotSchema.entries.type?.literal === 'inject';
  return isInject ? { ...closed, oneOf: [{ required: ['after'] }, { required: ['before'] }] } : closed;
}

export const schema = {
  title: 'generator.json',
  description: 'A generator for xo.',
  ...toJsonSchema(manifestSchema, { overrideSchema }),
};

if (process.argv[1] === import.meta.filename) {
  fs.writeFileSync(path.join(import.meta.dirname, '../generator.schema.json'), `${JSON.stringify(schema, null, 2)}\n`);
}
