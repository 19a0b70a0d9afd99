import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../../base/encoding';
import { parseJson } from '../../base/json';

/** `{{pkg "scripts.test"}}`: reads the package.json in `folder` as it is now, before any action changes it. */
export function pkgHelper(folder: string): (field: string) => unknown {
  const manifest = readManifest(path.resolve(folder, 'package.json'));
  const inside = (parent: unknown, key: string): unknown => (parent ? Reflect.get(Object(parent), key) : undefined);
  return (field) => {
    const value = field.replaceAll('[', '.').replaceAll(']', '').split('.').reduce(inside, manifest);
    return value === undefined ? '' : value;
  };
}

// Most plopfiles never use the helper, so a package.json that is missing or broken does not stop them.
function readManifest(file: string): unknown {
  try {
    return parseJson(decode(fs.readFileSync(file))?.text ?? '', file);
  } catch {
    return {};
  }
}
