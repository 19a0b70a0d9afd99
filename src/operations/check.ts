import { toXoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { type Answers, createContext } from '../manifest/context';
import { describePlace } from '../manifest/document';
import { documentOf, filesOf } from '../manifest/generator';
import { lint } from '../manifest/lint';
import { validate } from '../manifest/validate';
import { chooseRoot } from '../project/root';
import { Tree } from '../project/tree';
import { type Finder, isPath, type Source } from '../sources/finder';
import { type AuthorOptions, authoredGenerators } from './authored';

export interface CheckResult {
  ok: boolean;
  generators: string[];
  /** Each starts with its file and line. */
  faults: string[];
  warnings: string[];
}

interface Checker {
  finder: Finder;
  tree: Tree;
  host: Host;
  /** The folders of the generators that another one calls, and that were checked with its answers known. */
  called: Set<string>;
}

/** Finds the faults in generators without running anything. */
export async function check(options: AuthorOptions, outer: Host): Promise<CheckResult> {
  const { host, warnings } = collectWarnings(outer);
  const { finder, sources } = await authoredGenerators(options, host);
  const checker = { finder, tree: new Tree(chooseRoot(options)), host, called: new Set<string>() };
  const found = new Map<string, string[]>();
  for (const source of sources) found.set(source.folder, await faultsIn(source, new Map(), [], checker));
  const alone = [...found].filter(([folder]) => !checker.called.has(folder));
  const faults = [...new Set(alone.flatMap(([, some]) => some))];
  return { ok: faults.length === 0, generators: sources.map(({ label }) => label), faults, warnings };
}

async function faultsIn(source: Source, inherited: Answers, callers: Source[], checker: Checker): Promise<string[]> {
  const { finder, tree, host } = checker;
  const faults: string[] = [];
  const report = (error: unknown, place?: string): void => {
    const { message, hint } = toXoError(error, place);
    faults.push(`${message} ${hint}`);
  };
  try {
    const files = filesOf(source);
    const document = documentOf(source, files, host.warn);
    const validation = validate(document, host.warn);
    const context = createContext({ tree, generatorName: '', inherited });
    faults.push(...validation.faults);
    lint(validation, { source, files, document, context, fault: (message) => faults.push(message) });
    const chain = [...callers, source];
    for (const [index, action] of validation.actions) {
      // Only what is on this machine is followed: a check needs no network.
      if (action.type !== 'xo-call' || action.generator.includes('{{')) continue;
      const { generator: reference } = action;
      if (!isPath(reference) && !reference.startsWith('xo/') && !finder.onShelves(reference, ['project'])) continue;
      const place = describePlace(document, ['actions', index, 'generator']);
      const callee = await finder.find(reference, source).catch((error: unknown) => report(error, place));
      if (!callee) continue;
      if (chain.some(({ folder }) => folder === callee.folder)) {
        faults.push(
          `${place}: These call each other in a circle: ${[...chain, callee].map(({ label }) => label).join(' → ')}`,
        );
        for (const { folder } of chain) checker.called.delete(folder);
        continue;
      }
      checker.called.add(callee.folder);
      faults.push(...(await faultsIn(callee, context.answers, chain, checker)));
    }
  } catch (error) {
    report(error);
  }
  return faults;
}
