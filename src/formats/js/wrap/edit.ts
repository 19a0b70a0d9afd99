import type { Node } from '@babel/types';
import type { EditUnit, TextEdit } from '../../edit';
import { applySplices, type Splice } from '../../text/splices';
import { rangeOf } from '../parse';
import { hasUserComments } from '../syntax/comments';
import { dottedName, isCall, isElement, isFunction, returnsOf, unwrap } from '../syntax/nodes';
import { variableOf } from '../syntax/scope';
import { onlyMatch, parseSelector, type Selector } from '../syntax/selector';
import { signatureOf } from '../syntax/signature';
import { editSource, excerpt, Refusal, type Source, tryEdit, trySource } from '../syntax/source';
import { spanOf, unwrapSplice, withBraces, wrap } from './splices';
import { layersOf, targetsOf } from './targets';
import { parseWrapper, type Wrapper, wrappedBy, wrapperIdentity } from './wrapper';

interface WrapOptions {
  at?: string | undefined;
  with: string;
}

/** Puts code around one expression, unless that wrapper is around it already. It has one unit. */
export function wrapEdit(options: WrapOptions, file: string): TextEdit {
  const at = parseWrapSelector(options.at);
  const wrapper = parseWrapper(options.with);
  const place =
    { call: `the first argument of ${at.label}`, method: `what ${at.label} is called on` }[at.kind as string] ??
    at.label;
  const byHand = `change ${place} to ${wrapper.written}, where $& is the code that is there`;
  const apply = (text: string | undefined, warn?: (problem: string) => void): string =>
    editSource(text, file, byHand, (source) => {
      const targets = targetsOf(source, at);
      const found = findWrapper(source, at, wrapper);
      // A wrapper can hold what `at` names a second time, so there may be several matches by now.
      if (found && targets.every((target) => findWrapper(source, at, wrapper, [target]))) {
        if (!found.isSame)
          warn?.(`${file}: kept ${excerpt(source, found.node)}. The generator would add ${wrapper.written}.`);
        return source.text;
      }
      const match = onlyMatch(targets, at);
      refusePartialCopy(source, layersOf(source, at, match), wrapper);
      const target = isElement(wrapper.node) ? contentToWrap(source, match, at) : match;
      return applySplices(source.text, [wrap(source, target, [target], wrapper)]);
    });
  return { apply, units: () => [wrapperUnit(file, at, wrapper, apply)] };
}

/** Adding `withA(withB($&))` around a call of `withB` would apply that function twice. */
function refusePartialCopy(source: Source, layers: Node[], wrapper: Wrapper): void {
  for (const [depth, part] of wrapper.spine.entries()) {
    if (depth === 0 || !isCall(part)) continue;
    const inner = { ...wrapper, spine: wrapper.spine.slice(depth) };
    const copy = layers.find((node) => wrapperIdentity(inner, node) === (wrapperIdentity(inner, part) ?? ''));
    if (copy) throw new Refusal(`${excerpt(source, copy)} has a part of the wrapper already`, copy);
  }
}

/** What an element goes around. Given a function, as in Solid's `render(() => <App />)`, that is what it returns. */
function contentToWrap(source: Source, match: Node, { label }: Selector): Node {
  const call = source.parents.get(match);
  if (isCall(call) && !isElement(unwrap(match)) && call.arguments.some(isElement)) {
    throw new Refusal(`the element is not the first argument of ${label}`, call);
  }
  if (!isFunction(match)) return match;
  const [result, other] = returnsOf(match);
  if (result && !other && result.type !== 'ReturnStatement') return result;
  throw new Refusal(`${label} names a function that does not return one value`, match);
}

/** Throws if `at` is not a place that `ast-wrap` can edit. */
export function parseWrapSelector(at: string | undefined): Selector {
  return parseSelector(at, 'at', ['export', 'element', 'children', 'call', 'method']);
}

interface FoundWrapper {
  node: Node;
  /** What it holds. Missing if it is there in a form that can't be taken off. */
  inner?: Node[];
  /** Whether it has the generator's options. */
  isSame: boolean;
}

function findWrapper(
  source: Source,
  at: Selector,
  wrapper: Wrapper,
  targets = targetsOf(source, at),
): FoundWrapper | undefined {
  const layers = targets.flatMap((target) => layersOf(source, at, target));
  const matches = layers.flatMap((node) => {
    const inner = wrappedBy(wrapper, node);
    return inner ? [{ node, inner, isSame: true }] : [];
  });
  // Taking the call out of a statement such as `app.use(store);` would leave a bare name behind.
  const exact = matches.find(({ node }) => source.parents.get(node)?.type !== 'ExpressionStatement');
  if (exact) return exact;
  const identity = wrapperIdentity(wrapper, wrapper.node);
  // A function can also be applied by name, as in `compose(withIntl)(config)`.
  const held = (name: Node): Node => variableOf(source, name)?.values[0] ?? name;
  const isSame = (node: Node): boolean =>
    [wrapperIdentity(wrapper, node), wrapperIdentity(wrapper, node, held), dottedName(node)].includes(identity);
  const node = matches[0]?.node ?? (identity === undefined ? undefined : layers.find(isSame));
  return node && { node, isSame: matches.length > 0 };
}

function wrapperUnit(file: string, at: Selector, wrapper: Wrapper, add: EditUnit['add']): EditUnit {
  const identity = wrapperIdentity(wrapper, wrapper.node) ?? signatureOf(wrapper.node, [wrapper.hole]);
  const change = (source: Source, spliceFor: (node: Node, inner: Node[]) => Splice | undefined): string | undefined => {
    const { node, inner } = findWrapper(source, at, wrapper) ?? {};
    if (!node || !inner) return undefined;
    if (hasUserComments(source, rangeOf(node), wrapper.comments, spanOf(source.text, inner))) return undefined;
    const splice = spliceFor(node, inner);
    return splice && applySplices(source.text, [splice]);
  };
  return {
    slot: JSON.stringify(['wrap', at.kind, at.name, identity]),
    value: wrapper.written,
    place: JSON.stringify([at.kind, at.name]),
    label: `${wrapper.written.split('\n')[0]} around ${at.label}`,
    find: (text) =>
      trySource(text, file, (source) => {
        const found = findWrapper(source, at, wrapper);
        if (found) return found.inner ? 'here' : 'other';
        // If the user renamed what `at` names, the wrapper may be left somewhere that xo can't be sure of.
        const isLost = targetsOf(source, at).length === 0 && source.nodes.some((node) => wrappedBy(wrapper, node));
        return isLost ? 'other' : 'gone';
      }) ?? 'other',
    add,
    remove: (text) =>
      tryEdit(text, file, (source) => {
        if (targetsOf(source, at).length > 0 && !findWrapper(source, at, wrapper)) return text;
        return change(source, (node, inner) => unwrapSplice(source, node, inner));
      }),
    replaceWith: (text, next) =>
      tryEdit(text, file, (source) =>
        change(source, (node, inner) => wrap(source, withBraces(source, node), inner, parseWrapper(next.value))),
      ),
  };
}
