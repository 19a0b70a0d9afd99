import { XoError } from '../../base/errors';
import type { Format } from '../format';
import { parseModule } from './parse';

export const jsFormat: Format = {
  covers: (file) => /\.[cm]?[jt]sx?$/i.test(file),
  findSyntaxError(text, file) {
    try {
      parseModule(text, file);
      return undefined;
    } catch (error) {
      if (!(error instanceof XoError)) throw error;
      return { line: Number(/:(\d+): /.exec(error.message)?.[1] ?? 1), column: 1, reason: error.message };
    }
  },
};
