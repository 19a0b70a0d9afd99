import type { Format } from '../format';
import { roughTokens } from './lexer';
import { findSyntaxError } from './syntax-errors';
import { isComponentFile, isScriptFile } from './script-blocks';
import { scriptTokens } from './tokens';

export const jsFormat: Format = {
  covers: (file) => isScriptFile(file) || isComponentFile(file),
  findSyntaxError,
  tokens: scriptTokens,
  roughTokens,
};
