import { XoError } from '../../base/errors';
import type { JsonObject } from '../../base/json';
import type { GeneratorRecord } from '../../history/records';
import { readConfig } from '../../project/config';
import { isSignal, readSignals, SIGNAL_NAMES, type Signals, type SignalValue } from '../../project/signals';
import type { Data } from '../../templates/handlebars/dialect';
import type { Tree } from '../../tree/tree';

export type Answers = Map<string, unknown>;

/** What a generator's templates and conditions can see. It notes what they read, which is all that a record needs. */
export interface TemplateContext {
  data: Data;
  config: JsonObject;
  /** The callers' answers at first; the generator's own are added as they are given. */
  answers: ReadonlyMap<string, unknown>;
  setAnswer(name: string, value: unknown): void;
  /** The context of one iteration of an `each`. */
  withItem(item: unknown): TemplateContext;
  read: Pick<GeneratorRecord, 'signals' | 'config'>;
  /** Also notes what the run has changed, so that a later version which reads it sees the project as this one did. */
  noteChangedSignals(): void;
  /** Reads a signal without noting it. */
  signal(key: string): SignalValue;
  /** The vars, and in a loop its item. */
  varValues(): Record<string, unknown>;
  /** All the rest as a plain object. With `only`, other signals are not worked out. */
  everything(only?: string): Record<string, unknown>;
}

/** The manifest's `vars`: for each name, the way to work out its value. */
export type Vars = Map<string, (data: Data) => unknown>;

export interface TemplateContextOptions {
  tree: Tree;
  generatorName: string;
  vars?: Vars | undefined;
  inherited?: ReadonlyMap<string, unknown> | undefined;
  /** For an update: what the first run saw, which wins over what is there now. */
  recorded?: Pick<GeneratorRecord, 'signals' | 'config'> | undefined;
}

const OWN_NAMES = ['name', 'generatorName', 'signals'];

export function createTemplateContext({
  tree,
  generatorName,
  vars = new Map(),
  inherited,
  recorded,
}: TemplateContextOptions): TemplateContext {
  const signals = readSignals(tree);
  const config = { ...readConfig(tree), ...recorded?.config };
  const answers = new Map(inherited);
  const read: TemplateContext['read'] = { signals: { ...recorded?.signals }, config: {} };
  const signal = (key: string): SignalValue =>
    recorded && Object.hasOwn(recorded.signals, key)
      ? ((recorded.signals[key] ?? undefined) as SignalValue)
      : signals.get(key);
  const noteSignal = (key: string): SignalValue => {
    if (!isSignal(key)) return undefined;
    read.signals[key] = signal(key) ?? null;
    return signal(key);
  };
  // Read now, since these look at files that the run may write.
  for (const key of ['language', 'isMonorepo']) signals.get(key);
  const noteChangedSignals = (): void => {
    const now = readSignalsIfWhole(tree);
    for (const key of now ? [...signals.fromPackage(), ...now.fromPackage()] : []) {
      if (now?.get(key) !== signals.get(key)) noteSignal(key);
    }
  };
  const signalMap = view((key) => noteSignal(key) !== undefined, noteSignal, signals.keys);
  const varValues = new Map<string, unknown>();
  const get = (key: string): unknown => {
    if (vars.has(key)) {
      if (!varValues.has(key)) varValues.set(key, vars.get(key)?.(data));
      return varValues.get(key);
    }
    if (answers.has(key)) return answers.get(key);
    if (Object.hasOwn(config, key)) {
      read.config[key] = config[key] ?? null;
      return config[key];
    }
    if (key === 'name') return get('projectName');
    if (key === 'generatorName') return generatorName;
    return key === 'signals' ? signalMap : noteSignal(key);
  };
  const has = (key: string): boolean =>
    vars.has(key) || answers.has(key) || Object.hasOwn(config, key) || OWN_NAMES.includes(key) || isSignal(key);
  const keys = (): string[] => [
    ...new Set([...vars.keys(), ...answers.keys(), ...Object.keys(config), ...OWN_NAMES, ...SIGNAL_NAMES]),
  ];
  const everything = (only?: string): Record<string, unknown> => {
    const wanted = signals.keys().filter((key) => only === undefined || key === only || key === 'projectName');
    const seen = Object.fromEntries(wanted.map((key) => [key, signal(key)]));
    return {
      name: config.projectName ?? seen.projectName,
      generatorName,
      ...seen,
      ...config,
      ...Object.fromEntries(answers),
    };
  };
  const data = view(has, get, keys);
  const context: TemplateContext = {
    ...{ data, config, answers, read, noteChangedSignals, signal, everything },
    varValues: () => Object.fromEntries([...vars.keys()].map((key) => [key, get(key)])),
    setAnswer(name, value) {
      answers.set(name, value);
      // A var that a prompt has used may depend on this later answer.
      varValues.clear();
    },
    withItem: (item) => ({
      ...context,
      data: view(
        (key) => key === 'item' || has(key),
        (key) => (key === 'item' ? item : get(key)),
        () => ['item', ...keys()],
      ),
      varValues: () => ({ ...context.varValues(), item }),
    }),
  };
  return context;
}

// A run may leave package.json broken. That is no reason not to record the run.
function readSignalsIfWhole(tree: Tree): Signals | undefined {
  try {
    return readSignals(tree);
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}

// `file:` takes any path, so the names can't be listed beforehand.
function view(has: (key: string) => boolean, get: (key: string) => unknown, keys: () => string[]): Data {
  const isKnown = (key: string | symbol): key is string => typeof key === 'string' && has(key);
  return new Proxy<Data>(
    {},
    {
      has: (_, key) => isKnown(key),
      get: (plain, key) => (isKnown(key) ? get(key) : Reflect.get(plain, key)),
      ownKeys: keys,
      getOwnPropertyDescriptor: (_, key) =>
        isKnown(key) ? { enumerable: true, configurable: true, get: () => get(key) } : undefined,
    },
  );
}
