import { keyOf } from './syntax/nodes';
import { type Source, trySource } from './syntax/source';

/** How many properties of object literals are hidden by a later one of the same name. */
export function countDuplicateKeys(text: string, file: string): number {
  const count = ({ nodes }: Source): number =>
    nodes.reduce((sum, node) => {
      if (node.type !== 'ObjectExpression') return sum;
      const keys = node.properties.flatMap((property) =>
        property.type === 'ObjectMethod' && property.kind !== 'method' ? [] : (keyOf(property) ?? []),
      );
      return sum + keys.length - new Set(keys).size;
    }, 0);
  return trySource(text, file, count) ?? 0;
}
