import type { Data, Dialect, RenderOptions } from '../../src/templates/handlebars/dialect';
import { manifestDialect, plopCaseHelpers } from '../../src/templates/handlebars/helpers';
import { render } from '../../src/templates/handlebars/render';
import { seeded } from '../support/seeded';

export const SEEDED = seeded(1000);

export function plopDialect(helpers: Dialect['helpers'] = {}, partials: Dialect['partials'] = {}): Dialect {
  return { kind: 'plop', helpers: { ...plopCaseHelpers, ...helpers }, partials };
}

export function optionsFor(dialect: Dialect = manifestDialect): RenderOptions & { warnings: string[] } {
  const warnings: string[] = [];
  return { dialect, file: 't.hbs', warn: (message) => warnings.push(message), warnings };
}

export function rendered(source: string, data: Data, dialect?: Dialect): { text: string; warnings: string[] } {
  const options = optionsFor(dialect);
  return { text: render(source, data, options), warnings: options.warnings };
}

/** Data as the engine passes it: it answers any `file:` name, records reads, and must not be listed. */
export function recordingData(values: Data): { data: Data; reads: Set<string | symbol> } {
  const reads = new Set<string | symbol>();
  const isFile = (name: string | symbol): boolean => String(name).startsWith('file:');
  const data = new Proxy(
    {},
    {
      has: (_, name) => name in values || isFile(name),
      get: (_, name) => reads.add(name) && (isFile(name) || Reflect.get(values, name)),
      ownKeys: () => {
        throw new Error('The data was listed.');
      },
    },
  );
  return { data, reads };
}
