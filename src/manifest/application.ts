import type { JsonObject } from '../base/json';
import type { Use } from '../project/records';
import { writeSnapshot } from '../project/snapshots';
import { sourcePath } from './actions/files';
import type { Context } from './context';
import type { Generator } from './generator';
import { planSteps } from './plan';
import { type Answered, type AnswerSources, answerPrompts } from './questions';
import { type Applied, asApplied } from './rules';
import { isSecretName, isSecretPrompt, isTyped } from './secrets';
import type { Step } from './step';
import { refuseUnknownAnswers, type Workshop } from './workshop';

/** One generator with its answers, rendered into steps. A record is made from it once they have been taken. */
export interface Application extends Pick<Use, 'found' | 'failed'> {
  generator: Generator;
  context: Context;
  answered: Answered[];
  steps: Step[];
  /** By the position of the action that called each. */
  calls: Map<number, Application>;
}

export type Calling = Pick<AnswerSources, 'final' | 'recorded' | 'standIns' | 'withheld' | 'words' | 'caller'> &
  Partial<Pick<AnswerSources, 'ask'>>;

export function standingOf({ manifest, source }: Generator): Applied {
  return asApplied({ ...manifest, source: source.origin });
}

/** Gets the answers and renders the actions. Nothing is staged yet. */
export async function prepare(
  generator: Generator,
  context: Context,
  calling: Calling,
  workshop: Workshop,
): Promise<Application> {
  const { ask, yes, given, host, secrets } = workshop;
  const promptNames = new Set(generator.manifest.prompts.map(({ name }) => name));
  refuseUnknownAnswers(Object.keys(calling.final), promptNames);
  const answered = await answerPrompts(generator, context, { ask, ...calling, given, yes, warn: host.warn });
  const steps = planSteps(generator, context, host.warn);
  const inEnvironment = steps.flatMap(({ effect }) => (effect.kind === 'edit' ? (effect.variable?.value ?? []) : []));
  for (const { prompt, value, isAuthors } of answered) {
    secrets.noteOrigin(value, generator.source.stranger !== undefined && (isAuthors || !isTyped(prompt)));
    if (isSecretPrompt(prompt)) secrets.add(value);
  }
  // A caller's answer can reach an env action here, too.
  const chosen = new Set(answered.filter(({ prompt }) => !isTyped(prompt)).map(({ prompt }) => prompt.name));
  for (const [name, value] of context.answers) {
    if (!chosen.has(name) && typeof value !== 'boolean' && inEnvironment.includes(String(value)))
      secrets.add(value, false);
  }
  for (const { effect } of steps) {
    if (effect.kind === 'program' && effect.summaryWith)
      effect.summary = effect.summaryWith((value) => secrets.hideValue(value));
  }
  return { generator, context, answered, steps, found: [], failed: [], calls: new Map() };
}

export function isSecret({ prompt, value }: Answered, { secrets }: Workshop): boolean {
  if (value === '') return false;
  return isSecretPrompt(prompt) || (isTyped(prompt) && secrets.areIn(value));
}

export function applicationsIn(application: Application): Application[] {
  return [application, ...[...application.calls.values()].flatMap(applicationsIn)];
}

/** What goes into the record. Stages a snapshot of each generator that has no commit. */
export function toUse(application: Application, workshop: Workshop): Use {
  const { generator, context, answered, found, failed, calls } = application;
  const { name, version, provides, requires, conflicts } = generator.manifest;
  const { origin } = generator.source;
  const open = answered.filter((answer) => !isSecret(answer, workshop));
  const isHarmless = ([key, value]: [string, unknown]): boolean =>
    !workshop.secrets.areIn(value) && !hasSecretName(key, value);
  return {
    name,
    version,
    source: origin.commit ? origin : { ...origin, snapshot: snapshotOf(generator, workshop) },
    ...{ provides, requires, conflicts },
    answers: Object.fromEntries(open.map(({ prompt, value }) => [prompt.name, value])) as JsonObject,
    secrets: answered.filter((answer) => !open.includes(answer)).map(({ prompt }) => prompt.name),
    signals: context.read.signals,
    config: Object.fromEntries(Object.entries(context.read.config).filter(isHarmless)),
    ...{ found, failed },
    calls: [...calls].map(([action, callee]) => ({ action, ...toUse(callee, workshop) })),
  };
}

function hasSecretName(key: string, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'boolean' && isSecretName(key);
  return isSecretName(key) || Object.entries(value).some(([inner, item]) => hasSecretName(inner, item));
}

const snapshots = new WeakMap<Generator, { size: number; name: string }>();

function snapshotOf(generator: Generator, { run }: Workshop): string {
  const { files, manifest } = generator;
  if (snapshots.get(generator)?.size === files.used.size) return snapshots.get(generator)?.name ?? '';
  // With the files of actions that were passed over, runs with any answers share one snapshot.
  for (const action of manifest.actions) {
    const written = 'source' in action ? action.source : 'script' in action ? action.script : undefined;
    if (action.if === undefined || written === undefined || written.includes('{{')) continue;
    const source = sourcePath(written);
    if (!files.file(source)) for (const name of files.list(source) ?? []) files.file(sourcePath(`${source}/${name}`));
  }
  const name = writeSnapshot(run.tree, files.used);
  snapshots.set(generator, { size: files.used.size, name });
  return name;
}
