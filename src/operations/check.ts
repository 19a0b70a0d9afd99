import { collectWarnings, type Host } from '../base/host';
import { fieldsOf } from '../frontends/manifest/actions/registry';
import { describePlace } from '../frontends/manifest/document';
import { documentOf } from '../frontends/manifest/generator';
import { filesOf } from '../frontends/manifest/generator-files';
import { refuseUnknownAnswers } from '../frontends/manifest/manifest-context';
import { createTemplateContext } from '../frontends/manifest/template-context';
import { Diagnostics } from '../frontends/manifest/validation/diagnostics';
import { lint } from '../frontends/manifest/validation/lint';
import { validate } from '../frontends/manifest/validation/validate';
import { chooseRoot } from '../project/root';
import { type Finder, isPath, type Source } from '../sources/finder';
import { Tree } from '../tree/tree';
import { type AuthorOptions, authoredGenerators } from './authored';

interface CheckResult {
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
  /** The error for each circle of calls, by its sorted folders: every generator in a circle comes upon it. */
  circles: Map<string, string>;
}

/** How a generator is reached: the callers, their answers' names, and the xo-call itself. */
interface Route {
  chain: Source[];
  known: ReadonlyMap<string, unknown>;
  call?: { place: string; answers: string[] };
}

/** Finds the errors in generators without running anything. */
export async function check(options: AuthorOptions, outer: Host): Promise<CheckResult> {
  const { host, warnings } = collectWarnings(outer);
  const { finder, sources } = await authoredGenerators(options, host);
  const checker = {
    finder,
    tree: new Tree(chooseRoot(options)),
    host,
    called: new Set<string>(),
    circles: new Map<string, string>(),
  };
  const found = new Map<string, string[]>();
  for (const source of sources) {
    found.set(source.folder, await errorsIn(source, { chain: [], known: new Map() }, checker));
  }
  const alone = [...found].filter(([folder]) => !checker.called.has(folder));
  const inOrder = new Intl.Collator('en', { numeric: true }).compare;
  const faults = [...new Set([...alone.flatMap(([, some]) => some), ...checker.circles.values()])].sort(inOrder);
  return { ok: faults.length === 0, generators: sources.map(({ label }) => label), faults, warnings };
}

async function errorsIn(source: Source, { chain, known, call }: Route, checker: Checker): Promise<string[]> {
  const { tree, host } = checker;
  const diagnostics = new Diagnostics(host.warn);
  try {
    const files = filesOf(source);
    const document = documentOf(source, files, host.warn);
    const validation = validate(document, host.warn);
    for (const error of validation.errors) diagnostics.error(error);
    const prompts = validation.manifest?.prompts.map(({ name }) => name);
    if (call && prompts) diagnostics.attempt(() => refuseUnknownAnswers(call.answers, new Set(prompts)), call.place);
    // Only the names matter here, so no var is worked out.
    const vars = new Map(Object.keys(Object(document.value.vars)).map((name) => [name, () => undefined]));
    const context = createTemplateContext({ tree, generatorName: '', vars, inherited: known });
    lint(validation, { source, files, document, context, tree, diagnostics });
    for (const [index, action] of validation.actions) {
      const [callee] = fieldsOf(action, 'generator');
      if (!callee) continue;
      const place = describePlace(document, ['actions', index, callee.name]);
      const given = fieldsOf(action, 'answers').flatMap(({ value }) => Object.keys(value as object));
      const answers = given.filter((name) => !name.includes('{{'));
      const route = { chain: [...chain, source], known: context.answers, call: { place, answers } };
      try {
        for (const error of await errorsInCall(String(callee.value), route, checker)) diagnostics.error(error);
      } catch (error) {
        diagnostics.caught(error, place);
      }
    }
  } catch (error) {
    diagnostics.caught(error);
  }
  return [...diagnostics.errors];
}

async function errorsInCall(reference: string, route: Required<Route>, checker: Checker): Promise<string[]> {
  const { finder, called, circles } = checker;
  const { chain, call } = route;
  // Only what is on this machine is followed: a check needs no network.
  const isAtHand =
    isPath(reference) || reference.startsWith('xo/') || finder.inSearchPaths(reference, ['project', 'builtin']);
  if (!isAtHand || reference.includes('{{')) return [];
  const callee = await finder.find(reference, chain.at(-1));
  const start = chain.findIndex(({ folder }) => folder === callee.folder);
  if (start < 0) {
    called.add(callee.folder);
    return errorsIn(callee, route, checker);
  }
  for (const { folder } of chain) called.delete(folder);
  const circle = chain.slice(start);
  const key = circle
    .map(({ folder }) => folder)
    .sort()
    .join('\n');
  const labels = [...circle, callee].map(({ label }) => label).join(' → ');
  if (!circles.has(key)) circles.set(key, `${call.place}: These call each other in a circle: ${labels}`);
  return [];
}
