import { didYouMean } from '../../base/suggest';
import { contextAbove, isBlockParam, type Scope } from './scope';
import type { Path } from './syntax';

const PREFIXED_SIGNAL = /^(?:pkg|script|file):./;

/** Whether `data` has `name`. A prefixed signal is always known: when it is absent, it is false. */
export function hasName(data: unknown, name: string): boolean {
  if (typeof data !== 'object' || data === null) return false;
  return (name in Object.prototype ? Object.hasOwn(data, name) : name in data) || PREFIXED_SIGNAL.test(name);
}

/** The name in `path` that the template's data lacks. Inside `each` and `with` any name may be right. */
export function unknownName(path: Path, scope: Scope): string | undefined {
  const [first, second] = path.parts;
  if (first === undefined || isBlockParam(path, scope)) return undefined;
  if (path.isFrame) return first === 'root' && second && !hasName(scope.root, second) ? second : undefined;
  const context = contextAbove(scope, path.up);
  if (path.up > 0 && context === undefined) return path.name;
  return context === scope.root && !hasName(context, first) ? first : undefined;
}

export function suggestName(name: string, { root }: Scope): string {
  return didYouMean(name, Object.keys(root ?? {}));
}
