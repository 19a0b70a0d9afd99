import type { Node } from '@babel/types';
import type { EditUnit } from '../../edit';
import { applySplices } from '../../text/splices';
import { rangeOf } from '../parse';
import { hasUserComments } from '../syntax/comments';
import { type Fragment, parseFragment } from '../syntax/fragment';
import { unwrap } from '../syntax/nodes';
import { variableOf } from '../syntax/scope';
import { callsOf, onlyMatch, type Selector } from '../syntax/selector';
import { signatureOf } from '../syntax/signature';
import { editSource, excerpt, Refusal, type Source, tryEdit, trySource } from '../syntax/source';
import { restyle, styleOf } from '../syntax/style';
import { locate, membersOf } from './locate';
import { addMembers, fillGap, removeMember, replaceValue } from './splices';
import { type Property, propertyValue } from './values';

/** The list or property that one `ast-merge` action edits. */
export interface MergeTarget {
  file: string;
  at: Selector;
  path: string[];
  first: boolean;
  label: string;
  slot: string;
}

export function setValue(
  source: Source,
  { at, path, first, file, label }: MergeTarget,
  value: Fragment,
  overwrite: boolean,
  warn: (problem: string) => void,
): string {
  const { properties, gaps, merge, checkSharing } = locate(source, at, path, 'property');
  const different = properties.filter((property) => !hasValue(source, property, value));
  if (different[0] && !overwrite) {
    warn(`${file}: kept ${label} as it is. The generator would set it to ${value.text}.`);
  }
  if (merge && gaps.length > 0 && !overwrite) {
    throw new Refusal(`${excerpt(source, merge)} may get "${path.join('.')}" from another config`, merge);
  }
  const replaced = overwrite ? different : [];
  checkSharing([...replaced, ...gaps.map(({ holder }) => holder)]);
  const code = restyle(value, styleOf(source));
  return applySplices(source.text, [
    ...replaced.map((property) => replaceValue(source, property, code)),
    ...gaps.flatMap((gap) => fillGap(source, gap, code, first && gap.keys.length === 1)),
  ]);
}

function hasValue(source: Source, property: Property, { node }: Fragment): boolean {
  const own = propertyValue(property);
  const [held, other] = variableOf(source, unwrap(own))?.values ?? [];
  const wanted = signatureOf(unwrap(node));
  return [own, other ? undefined : held].some((value) => value && signatureOf(unwrap(value)) === wanted);
}

export function valueUnit(target: MergeTarget, value: Fragment, overwrite: boolean): EditUnit {
  const { file, at, path, label, slot } = target;
  const signature = signatureOf(value.node);
  const isOurs = (property: Property): boolean => signatureOf(propertyValue(property)) === signature;
  /** Undefined if one of them has been changed. */
  const propertiesIn = (source: Source): Property[] | undefined => {
    const { properties } = locate(source, at, path, 'property');
    const isChanged = (property: Property): boolean =>
      !isOurs(property) || hasUserComments(source, rangeOf(property), value.comments);
    return properties.some(isChanged) ? undefined : properties;
  };
  const replace = (text: string, next: string): string | undefined =>
    tryEdit(text, file, (source) => {
      const properties = propertiesIn(source);
      if (!properties?.length) return undefined;
      const code = restyle(parseFragment(next, 'expression', 'set'), styleOf(source));
      return applySplices(
        text,
        properties.map((property) => replaceValue(source, property, code)),
      );
    });
  return {
    slot: `${slot}=`,
    value: value.text,
    label,
    find: (text) =>
      trySource(text, file, (source) => {
        const { properties, gaps } = locate(source, at, path, 'property');
        if (properties.length === 0) return 'gone';
        return gaps.length === 0 && properties.every(isOurs) ? 'here' : 'other';
      }) ?? 'other',
    add: (text) =>
      editSource(text, file, `set ${label} to ${value.text}`, (source) =>
        setValue(source, target, value, overwrite, () => {}),
      ),
    remove: (text) =>
      tryEdit(text, file, (source) => {
        const properties = propertiesIn(source);
        if (!properties) return undefined;
        return applySplices(
          text,
          properties.flatMap((property) => removeMember(source, property)),
        );
      }),
    replaceWith: (text, next) => replace(text, next.value),
    previous: (text) =>
      trySource(text, file, (source) => {
        const [property, other] = locate(source, at, path, 'property').properties;
        if (property?.type !== 'ObjectProperty' || other || isOurs(property)) return undefined;
        const { start, end } = rangeOf(property.value);
        return text.slice(start, end);
      }),
    restore: replace,
  };
}

/**
 * One unit for each object or list that the edit may have to make, outermost first. Removing one leaves it in place
 * unless it is empty.
 */
export function containerUnits(target: MergeTarget, wants: 'list' | 'property'): EditUnit[] {
  const { at, path } = target;
  const depths = (wants === 'list' ? path : path.slice(0, -1)).map((_, index) => index + 1);
  const units = depths.map((depth) => keyUnit(target, path.slice(0, depth), depth === path.length ? '[]' : '{}'));
  return path.length > 0 && at.kind !== 'export' && at.kind !== 'variable' ? [argumentUnit(target), ...units] : units;
}

function keyUnit({ file, at }: MergeTarget, path: string[], empty: string): EditUnit {
  const label = `${path.join('.')} in ${at.label}`;
  return containerUnit({ file, label, empty, slot: JSON.stringify([at.kind, at.name, ...path]) }, (source) => {
    const { properties, gaps } = locate(source, at, path, 'property');
    return {
      members: properties,
      isMissing: gaps.length > 0,
      make: () =>
        applySplices(
          source.text,
          gaps.flatMap((gap) => fillGap(source, gap, empty, false)),
        ),
    };
  });
}

/** The object in `@Module({})`, which a bare `@Module()` lacks. */
function argumentUnit({ file, at }: MergeTarget): EditUnit {
  const label = `the argument of ${at.label}`;
  return containerUnit({ file, label, empty: '{}', slot: JSON.stringify([at.kind, at.name]) }, (source) => {
    const call = onlyMatch(callsOf(source, at), at);
    return {
      members: call.arguments.length === 1 ? call.arguments : [],
      isMissing: call.arguments.length === 0,
      make: () => applySplices(source.text, addMembers(source, call, ['{}'], 0)),
    };
  });
}

function containerUnit(
  { file, label, empty, slot }: { file: string; label: string; empty: string; slot: string },
  read: (source: Source) => { members: Node[]; isMissing: boolean; make: () => string },
): EditUnit {
  const remove = (source: Source): string => {
    const emptied = read(source).members.filter((member) => isEmptyContainer(source, member));
    return applySplices(
      source.text,
      emptied.flatMap((member) => removeMember(source, member)),
    );
  };
  return {
    slot,
    value: empty,
    label,
    find: (text) => (trySource(text, file, (source) => read(source).isMissing) ? 'gone' : 'here'),
    add: (text) =>
      editSource(text, file, `set ${label} to ${empty}`, (source) => {
        const { isMissing, make } = read(source);
        return isMissing ? make() : source.text;
      }),
    remove: (text) => tryEdit(text, file, remove) ?? text,
    replaceWith: (text, next) => (next.value === empty ? text : undefined),
  };
}

function isEmptyContainer(source: Source, member: Node): boolean {
  const node = member.type === 'ObjectProperty' ? member.value : member;
  if (node.type !== 'ObjectExpression' && node.type !== 'ArrayExpression') return false;
  return membersOf(node).length === 0 && !hasUserComments(source, rangeOf(member), []);
}
