import type { Format } from '../format';
import { countDuplicateKeys } from './duplicate-keys';
import { roughTokens } from './lexer';
import { revertScript } from './revert/script';
import { isComponentFile, isScriptFile } from './script-blocks';
import { findSyntaxError } from './syntax-errors';
import { scriptTokens } from './tokens';

export const jsFormat: Format = {
  covers: (file) => isScriptFile(file) || isComponentFile(file),
  findSyntaxError,
  countDuplicateKeys,
  tokens: scriptTokens,
  roughTokens,
  revert: revertScript,
};
