import { XoError } from '../../base/errors';
import { testRegex } from '../../base/regex';
import { listed } from '../../base/words';
import { type GeneratorRecord, generatorsIn, recordsForRules } from '../../history/records';
import { appliedByHand, CONFIG_FILE, readConfig } from '../../project/config';
import type { SignalValue } from '../../project/signals';
import type { Tree } from '../../tree/tree';
import type { GeneratorStatus } from '../frontend';
import { Fields } from './fields';
import type { Generator } from './generator';
import { contextFor } from './plan';
import type { Rule } from './schema';
import type { TemplateContext } from './template-context';

/** A generator that the project has had applied, as far as other generators' rules care. */
export interface Applied {
  name: string;
  /** Its name, the reference that it was run by, and its capabilities. */
  standsFor: string[];
  requires: string[];
  conflicts: string[];
}

export function asApplied({
  name,
  source,
  provides,
  requires,
  conflicts,
}: Pick<GeneratorRecord, 'name' | 'source' | 'provides' | 'requires' | 'conflicts'>): Applied {
  const references = source.kind === 'path' ? [] : [source.reference.replace(/^([^:]+)@.*$|#.*$/, '$1')];
  // A built-in generator may be named without its prefix.
  if (source.kind === 'builtin') references.push(source.reference.replace(/^xo\//, ''));
  return { name, standsFor: [name, ...references, ...provides], requires, conflicts };
}

export function rulesOf({ manifest, source }: Generator): Applied {
  return asApplied({ ...manifest, source: source.origin });
}

/** Whether the generator's rules allow it in this project, and whether it has been applied there. */
export function statusOf(generator: Generator, tree: Tree): GeneratorStatus {
  const quiet = (): void => undefined;
  const others = appliedIn(tree);
  const applied = others.some(({ name }) => name === generator.manifest.name);
  // A project generator makes a project of its own.
  if (generator.manifest.type === 'project') return { applied };
  try {
    checkDetects(generator, contextFor(generator, { tree }, quiet), quiet);
    checkRequiresAndConflicts(rulesOf(generator), others);
    return { fits: true, applied };
  } catch (error) {
    if (error instanceof XoError) return { fits: false, applied };
    throw error;
  }
}

export function appliedIn(tree: Tree): Applied[] {
  const byHand = appliedByHand(readConfig(tree)).map((name) => ({
    name,
    standsFor: [name],
    requires: [],
    conflicts: [],
  }));
  return [...byHand, ...recordsForRules(tree).flatMap(({ record }) => generatorsIn(record).map(asApplied))];
}

/** A line for each requirement of an applied generator that nothing meets. */
export function unmetRequirements(tree: Tree): Set<string> {
  const applied = appliedIn(tree);
  const present = new Set(applied.flatMap(({ standsFor }) => standsFor));
  return new Set(
    applied.flatMap(({ name, requires }) =>
      requires.filter((one) => !present.has(one)).map((one) => `${name} requires ${one}`),
    ),
  );
}

const WHEN_TRUE: Record<string, string> = {
  file: 'exist',
  pkg: 'be a dependency',
  script: 'be a script in package.json',
};

export function describeRule({ signal, exists, equals, matches, message, if: condition }: Rule): string {
  if (message !== undefined || signal === undefined) return message ?? `${condition} must hold`;
  const [, kind = '', name] = /^(file|pkg|script):(.*)/s.exec(signal) ?? [];
  if (name !== undefined && equals === undefined && matches === undefined) {
    return `${name} must ${exists === false ? 'not ' : ''}${WHEN_TRUE[kind]} (${signal})`;
  }
  const demands = [
    exists !== undefined && (exists ? 'be set' : 'not be set'),
    equals !== undefined && `be ${JSON.stringify(equals)}`,
    matches !== undefined && `match /${matches}/`,
  ];
  return `${signal} must ${demands.filter(Boolean).join(' and ') || 'be set'}`;
}

/** The generator's `detects` rules that this project does not pass. */
export function failedRules(
  { manifest, document }: Generator,
  context: TemplateContext,
  warn: (message: string) => void,
): Rule[] {
  return manifest.detects.filter((rule, index) =>
    rule.signal === undefined
      ? !new Fields(document, ['detects', index], context.data, warn).holds('if', rule.if)
      : !passes(rule, context.signal(rule.signal)),
  );
}

export function checkDetects(generator: Generator, context: TemplateContext, warn: (message: string) => void): void {
  const { signal } = context;
  const { name } = generator.manifest;
  const failed = failedRules(generator, context, warn);
  if (failed.length === 0) return;
  const found = (key: string): string => `; found ${JSON.stringify(signal(key)) ?? 'nothing (undefined)'}`;
  const lines = failed.map(
    (rule) => describeRule(rule) + (rule.signal && rule.message === undefined ? found(rule.signal) : ''),
  );
  const isInPackage = failed.some((rule) => rule.signal === 'inWorkspace') && signal('inWorkspace');
  const folder = isInPackage ? "Run it at the workspace's root." : 'Check that this is the right folder.';
  throw new XoError('RULES_NOT_MET', `${name} does not fit this project:${listed(lines)}`, {
    hint: `${folder} xo signals shows what xo sees here.`,
  });
}

function passes({ exists, equals, matches }: Rule, value: SignalValue): boolean {
  if (exists === undefined && equals === undefined && matches === undefined) return Boolean(value);
  return (
    (exists === undefined || exists === Boolean(value)) &&
    (equals === undefined || equals === value) &&
    (matches === undefined || (value !== undefined && testRegex(matches, String(value))))
  );
}

export function checkRequiresAndConflicts(generator: Applied, applied: Applied[]): void {
  const { name } = generator;
  const lacking = generator.requires.filter((needed) => !applied.some(({ standsFor }) => standsFor.includes(needed)));
  if (lacking.length > 0) {
    throw new XoError('RULES_NOT_MET', `${name} requires what has not been applied here:${listed(lacking)}`, {
      hint: `Apply that first with xo add, or a generator that provides it.\nIf it was set up by hand, list it under "features" in ${CONFIG_FILE}.`,
    });
  }
  // A generator that provides a capability often conflicts with it too, to keep out rivals but not itself.
  const problems = applied
    .filter((other) => other.name !== name)
    .flatMap((other) => [...conflictsBetween(generator, other), ...conflictsBetween(other, generator)]);
  if (problems.length === 0) return;
  throw new XoError('RULES_NOT_MET', `${name} can't be used with what is applied here:${listed(new Set(problems))}`, {
    hint: `To take the other one out, run xo remove with its name.\nIf it was set up by hand, remove its name from ${CONFIG_FILE}.`,
  });
}

function conflictsBetween(one: Applied, other: Applied): string[] {
  return one.conflicts
    .filter((barred) => other.standsFor.includes(barred))
    .map(
      (barred) =>
        `${one.name} conflicts with ${barred}${barred === other.name ? '' : `, which ${other.name} provides`}`,
    );
}
