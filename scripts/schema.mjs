// Turns the validator's definition into JSON Schema. Run it to rewrite generator.schema.json.
import fs from 'node:fs';
import path from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import { createJiti } from 'jiti';

const jiti = createJiti(import.meta.url);
const { manifestSchema } = await jiti.import('../src/frontends/manifest/schema.ts');
const { findDefinition } = await jiti.import('../src/frontends/manifest/actions/registry.ts');

function overrideSchema({ valibotSchema, jsonSchema }) {
  if (valibotSchema.type === 'custom') return { type: 'object' };
  if (valibotSchema.type !== 'object') return undefined;
  for (const [name, entry] of Object.entries(valibotSchema.entries)) {
    jsonSchema.properties[name].description = (entry.wrapped ?? entry).description;
  }
  // xo only warns of an unknown field, and so will an editor.
  const closed = { ...jsonSchema, additionalProperties: false };
  const exactlyOne = findDefinition(valibotSchema.entries.type?.literal)?.exactlyOne;
  return exactlyOne ? { ...closed, oneOf: exactlyOne.map((name) => ({ required: [name] })) } : closed;
}

export const schema = {
  title: 'generator.json',
  description: 'A generator for xo.',
  ...toJsonSchema(manifestSchema, { overrideSchema }),
};

if (process.argv[1] === import.meta.filename) {
  fs.writeFileSync(path.join(import.meta.dirname, '../generator.schema.json'), `${JSON.stringify(schema, null, 2)}\n`);
}
