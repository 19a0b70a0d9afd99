import { load } from '../../base/libraries';
import { type Format, problemAt } from '../format';

export const yamlFormat: Format = {
  covers: (file) => /\.ya?ml$/i.test(file),
  findSyntaxError(text) {
    const documents = load.yaml().parseAllDocuments(text, { prettyErrors: false });
    const [error] = 'empty' in documents ? documents.errors : documents.flatMap(({ errors }) => errors);
    return error && problemAt(text, error.pos[0], error.message);
  },
};
