import type { Document } from 'yaml';
import { load } from '../../base/libraries';
import { type Format, problemAt, type SyntaxProblem } from '../format';
import { revertYaml } from './revert';

export const yamlFormat: Format = {
  covers: (file) => /\.ya?ml$/i.test(file),
  findSyntaxError(text) {
    const documents = load.yaml().parseAllDocuments(text, { prettyErrors: false });
    const [error] = 'empty' in documents ? documents.errors : documents.flatMap(({ errors }) => errors);
    if (error) return problemAt(text, error.pos[0], error.message);
    return documents.map((document) => findUnknownAlias(text, document)).find(Boolean);
  },
  revert: revertYaml,
};

/** The parser reports these only when values are read. A glob without quotes, such as `*.js`, is one. */
function findUnknownAlias(text: string, document: Document.Parsed): SyntaxProblem | undefined {
  const { visit, isAlias } = load.yaml();
  const anchors = new Set<string | undefined>();
  let problem: SyntaxProblem | undefined;
  visit(document, {
    Node(_, node) {
      if (!isAlias(node)) anchors.add(node.anchor);
      else if (!anchors.has(node.source)) {
        problem ??= problemAt(text, node.range?.[0] ?? 0, `The alias *${node.source} has no anchor above it`);
      }
    },
  });
  return problem;
}
