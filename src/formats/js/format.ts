import type { Format } from '../format';
import { findSyntaxError } from './parse';
import { isComponentFile, isScriptFile } from './script-blocks';

export const jsFormat: Format = {
  covers: (file) => isScriptFile(file) || isComponentFile(file),
  findSyntaxError,
};
