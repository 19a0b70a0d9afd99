import type { Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import { type Call, calledName, dottedName, isCall, isMember, stringOf, unwrap } from './nodes';
import { moduleExportsOf } from './scope';
import { lineOf, Refusal, type Source } from './source';

type SelectorKind = 'export' | 'decorator' | 'call' | 'method' | 'element' | 'children' | 'variable';

/** A place in a file, as `at`, `before` and `after` name it. */
export interface Selector {
  kind: SelectorKind;
  name: string;
  /** Names the place in a message. */
  label: string;
}

const NAME = String.raw`[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*`;
const DOTTED = String.raw`${NAME}(?:\.${NAME})*`;
const FORMS: Record<SelectorKind, { pattern: string; example: string }> = {
  export: { pattern: String.raw`export\s+default|default|module\.exports`, example: '"export default"' },
  decorator: { pattern: String.raw`@(${DOTTED})(?:\(\))?`, example: 'a decorator ("@Module")' },
  call: { pattern: String.raw`(?:new\s+)?(${DOTTED})\(\)`, example: 'a call ("render()")' },
  method: { pattern: String.raw`\.(${NAME})(?:\(\))?`, example: 'a method (".listen()")' },
  element: { pattern: String.raw`<(${DOTTED}(?:-\w+)*)\s*/?>`, example: 'an element ("<App>")' },
  children: { pattern: String.raw`\{\s*(?:props\.)?children\s*\}|props\.children`, example: '"{children}"' },
  variable: { pattern: `(${NAME})`, example: 'a variable ("routes")' },
};

/** With no text, the default export. */
export function parseSelector(text: string | undefined, field: string, kinds: SelectorKind[]): Selector {
  const written = text?.trim() ?? 'export default';
  for (const kind of kinds) {
    const match = new RegExp(`^(?:${FORMS[kind].pattern})$`).exec(written);
    if (match) return { kind, name: match[1] ?? '', label: kind === 'export' ? 'the default export' : written };
  }
  const examples = kinds.map((kind) => FORMS[kind].example);
  throw new XoError('INVALID_MANIFEST', `"${field}" can't be ${JSON.stringify(text)}.`, {
    hint: `Use ${examples.slice(0, -1).join(', ')} or ${examples.at(-1)}.`,
  });
}

/** What `export default`, `export =` or each `module.exports =` exports. */
export function defaultExportsOf(source: Source): Node[] {
  const statements = source.scripts.flatMap(({ module }) => module.program.body);
  const exported = statements.flatMap((statement): Node[] => {
    if (statement.type === 'TSExportAssignment') return [statement.expression];
    if (statement.type === 'ExportDefaultDeclaration') {
      return /^TS(?:DeclareFunction|Interface)/.test(statement.declaration.type) ? [] : [statement.declaration];
    }
    if (statement.type !== 'ExportNamedDeclaration') return [];
    const part = statement.specifiers.find(
      ({ exported }) => (stringOf(exported) ?? dottedName(exported)) === 'default',
    );
    if (!part) return [];
    return [part.type === 'ExportSpecifier' && !statement.source ? part.local : statement];
  });
  return exported.length > 0 ? exported : moduleExportsOf(source).values.toSorted(byPosition);
}

/** The calls that a call, method or decorator selector names, in the order of the file. */
export function callsOf(source: Source, { kind, name }: Selector): Call[] {
  const calls = source.nodes.filter(isCall).filter((call) => {
    const isMethod = isMember(unwrap(call.callee));
    if (kind === 'method') return isMethod && calledName(call) === name;
    if (kind === 'decorator' && source.parents.get(call)?.type !== 'Decorator') return false;
    return dottedName(call.callee) === name || calledName(call) === name;
  });
  // `render()` means a function of that name if the file calls one, and otherwise a method.
  const exact = calls.filter((call) => dottedName(call.callee) === name);
  return (exact.length > 0 ? exact : calls).sort(byPosition);
}

export function onlyMatch<T extends Node>(matches: T[], { kind, label }: Selector): T {
  const [first, second] = matches;
  if (!first) throw new Refusal(kind === 'export' ? 'the file has no default export' : `the file has no ${label}`);
  if (!second) return first;
  const lines = [...new Set(matches.toSorted(byPosition).map(lineOf))];
  const where = `${lines.length > 1 ? 'lines' : 'line'} ${lines.join(', ')}`;
  throw new Refusal(`${label} matches ${matches.length} times (${where}), and it must match once`, first);
}

function byPosition(a: Node, b: Node): number {
  return (a.start ?? 0) - (b.start ?? 0);
}
