import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '../../base/json';
import { homeFolder, isInside } from '../../base/paths';
import { type GeneratorRecord, generatorsIn, readRecords, recordFiles } from '../../history/records';
import { writeSnapshot } from '../../history/snapshots';
import { isSecretName } from '../../prompts/secrets';
import { entriesOf } from '../../sources/files';
import type { Tree } from '../../tree/tree';
import { textsOf } from './actions/registry';
import type { Generator } from './generator';
import { sourcePath } from './generator-files';
import { type GeneratorPlan, isSecret } from './generator-plan';
import type { ManifestContext } from './manifest-context';

/** What goes into the record. Stages a snapshot of each generator that has no commit. */
export function toGeneratorRecord(plan: GeneratorPlan, runContext: ManifestContext): GeneratorRecord {
  const { generator, context, answered, found, matched, previous, failed, targets, calls } = plan;
  const { name, version, provides, requires, conflicts } = generator.manifest;
  const { origin } = generator.source;
  const { tree } = runContext.run;
  const open = answered.filter((answer) => !isSecret(answer, runContext) && !isPathOfThisMachine(answer.value, tree));
  context.noteChangedSignals();
  const isHarmless = ([key, value]: [string, unknown]): boolean =>
    !runContext.secrets.areIn(value) && !hasSecretName(key, value);
  return {
    name,
    version,
    source: origin.commit ? origin : { ...origin, snapshot: snapshotOf(generator, runContext) },
    ...{ provides, requires, conflicts },
    answers: Object.fromEntries(open.map(({ prompt, value }) => [prompt.name, value])) as JsonObject,
    secrets: answered.filter((answer) => !open.includes(answer)).map(({ prompt }) => prompt.name),
    signals: context.read.signals,
    config: Object.fromEntries(Object.entries(context.read.config).filter(isHarmless)),
    ...{ found, matched, failed },
    previous: Object.keys(previous).length > 0 ? previous : undefined,
    targets: targets.length > 0 ? [...new Set(targets)] : undefined,
    calls: [...calls].map(([action, callee]) => ({ action, ...toGeneratorRecord(callee, runContext) })),
  };
}

/** Whether a record shows this generator, run or called, with the same answers. */
export function wasAppliedBefore({ generator, answered }: GeneratorPlan, tree: Tree): boolean {
  const isSame = ({ name, answers, secrets }: GeneratorRecord): boolean =>
    name === generator.manifest.name &&
    answered.every(
      ({ prompt, value }) => secrets.includes(prompt.name) || isDeepStrictEqual(answers[prompt.name], value),
    );
  for (const { record } of readRecords(tree, recordFiles(tree.root).reverse())) {
    if (generatorsIn(record).some(isSame)) return true;
  }
  return false;
}

// Any other text that starts with a slash may as well be a route.
function isPathOfThisMachine(value: unknown, { root }: Tree): boolean {
  if (typeof value !== 'string' || !path.isAbsolute(value)) return false;
  return [root, homeFolder()].some((folder) => folder && folder !== path.dirname(folder) && isInside(folder, value));
}

function hasSecretName(key: string, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'boolean' && isSecretName(key);
  return isSecretName(key) || Object.entries(value).some(([inner, item]) => hasSecretName(inner, item));
}

const snapshots = new WeakMap<Generator, { size: number; name: string }>();

function snapshotOf(generator: Generator, { run }: ManifestContext): string {
  const { files, manifest } = generator;
  if (snapshots.get(generator)?.size === files.used.size) return snapshots.get(generator)?.name ?? '';
  // With the files of actions that were skipped, runs with any answers share one snapshot.
  const optional = manifest.actions.filter((action) => action.if !== undefined || action.each !== undefined);
  for (const written of optional.flatMap((action) => textsOf(action, 'source', 'template', 'script'))) {
    if (written.includes('{{')) continue;
    for (const entry of entriesOf(generator, sourcePath(written)) ?? []) files.file(entry.path);
  }
  const name = writeSnapshot(run.tree, files.used);
  snapshots.set(generator, { size: files.used.size, name });
  return name;
}
