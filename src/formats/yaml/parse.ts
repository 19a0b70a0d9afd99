import type { Document } from 'yaml';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { lineAt } from '../../base/lines';

/** The documents in a YAML text, with the source range of every node. */
export function parseYaml(text: string, file: string): Document.Parsed[] {
  const documents = load.yaml().parseAllDocuments(text, { keepSourceTokens: true, prettyErrors: false });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (!error) return [...documents];
  throw new XoError('INVALID_TARGET', `This is not valid YAML: ${error.message}.`, {
    place: `${file}:${lineAt(text, error.pos[0])}`,
    hint: `Fix ${file} at that line, then try again.`,
  });
}
