// Whether Node can run a file as it is. That is decided before the file runs, since a plopfile must not run twice.
import fs from 'node:fs';
import path from 'node:path';
import { compileFunction } from 'node:vm';
import { load } from '../../base/libraries';
import { upwardFrom } from '../../base/paths';

const COMMON_JS_NAME = /\b(require|__dirname|__filename|exports)\b/;
const COMMON_JS_NAMES = ['require', '__dirname', '__filename', 'exports', 'module'];
/** `import('./file')` with no extension, or with one that Node does not load. */
const LOOSE_IMPORT = /\bimport\(\s*(['"])\.(?![^'"]*\.(?:[cm]?js|json)\1)[^'"]*\1/;

/** How Node would run the file, or undefined if it has to be compiled first. */
export function moduleKindOf(file: string): 'commonjs' | 'module' | undefined {
  const extension = path.extname(file);
  if (/ts|x$/.test(extension)) return undefined;
  const declared = declaredKindOf(file);
  const source = fs.readFileSync(file, 'utf8');
  const kind = parsesAsCommonJs(source) ? 'commonjs' : 'module';
  if (declared !== undefined && declared !== kind) return undefined;
  return kind === 'module' && (LOOSE_IMPORT.test(source) || usesCommonJsNames(source)) ? undefined : kind;
}

/** The kind that a JavaScript file's extension or its package's `type` gives it, if any. */
export function declaredKindOf(file: string): unknown {
  const extension = path.extname(file);
  return extension === '.cjs' ? 'commonjs' : extension === '.mjs' ? 'module' : packageType(file);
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

/** Whether an ES module uses `require`, `__dirname` or the like without declaring it. */
function usesCommonJsNames(source: string): boolean {
  if (!COMMON_JS_NAME.test(source)) return false;
  // An ES module that wants these names usually makes them itself, and then the tokenizer need not be loaded.
  const undeclared = COMMON_JS_NAMES.filter(
    (name) => source.includes(name) && !new RegExp(`\\b(const|let|var)\\s+${name}\\b`).test(source),
  );
  if (!undeclared.some((name) => COMMON_JS_NAME.test(name))) return false;
  try {
    const tokens = [...load.acorn().tokenizer(source, { ecmaVersion: 'latest', sourceType: 'module' })];
    const texts = tokens.map(({ start, end }) => source.slice(start, end));
    return tokens.some(({ type }, at) => {
      const isVariable = type.label === 'name' && texts[at - 1] !== '.' && texts[at + 1] !== ':';
      const isUse = texts[at] !== 'module' || texts[at + 2] === 'exports';
      return isVariable && isUse && undeclared.includes(texts[at] ?? '');
    });
  } catch {
    return true;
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
