import fs from 'node:fs';
import path from 'node:path';
import { compileFunction } from 'node:vm';
import { upwardFrom } from '../../../base/paths';

/** Whether the file is JavaScript of the kind, CommonJS or ES module, that Node will take it for. */
export function isForNode(file: string): boolean {
  const extension = path.extname(file);
  if (extension.includes('ts')) return false;
  const declared = extension === '.cjs' ? 'commonjs' : extension === '.mjs' ? 'module' : packageType(file);
  return declared === undefined || (declared === 'commonjs') === parsesAsCommonJs(fs.readFileSync(file, 'utf8'));
}

// No search for `import` would do: plopfiles are full of templates that hold the word.
export function parsesAsCommonJs(source: string): boolean {
  try {
    compileFunction(source);
    return true;
  } catch {
    return false;
  }
}

function packageType(file: string): unknown {
  const manifests = [...upwardFrom(path.dirname(file))].map((folder) => path.join(folder, 'package.json'));
  try {
    return JSON.parse(fs.readFileSync(manifests.find((one) => fs.existsSync(one)) ?? '', 'utf8')).type;
  } catch {
    return undefined;
  }
}
