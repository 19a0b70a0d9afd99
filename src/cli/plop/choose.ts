import { XoError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { listed } from '../../base/words';
import { generatorsOf, type NamedGenerator } from '../../frontends/plop/open';
import type { Plopfile } from '../../frontends/plop/plopfile';
import { BypassAnswers } from '../../frontends/plop/prompts/bypass-answers';
import { PromptRunner, type PromptRunnerOptions } from '../../frontends/plop/prompts/prompt-runner';
import { stdout } from '../streams';

interface Chosen extends NamedGenerator {
  /** The words after its name. */
  words: string[];
}

export type PickOptions = Pick<PromptRunnerOptions, 'host' | 'readLine'>;

/** The generator that the first words name, else the only one, else the one that a person picks. */
export async function chooseGenerator(plopfile: Plopfile, words: string[], options: PickOptions): Promise<Chosen> {
  const generators = generatorsOf(plopfile);
  const [first] = generators;
  if (first === undefined) {
    throw new XoError('PLOPFILE', 'No generator found in plopfile.', { hint: 'Add one with plop.setGenerator.' });
  }
  for (let count = words.length; count > 0; count--) {
    const named = generators.find(({ name }) => name === words.slice(0, count).join(' '));
    if (named) return { ...named, words: words.slice(count) };
  }
  // The start of the only generator's name is more likely a mistake than an answer.
  if (generators.length === 1 && !(words[0] && first.name.startsWith(words[0]))) return { ...first, words };
  const names = generators.map(({ name }) => name);
  if (words.length > 0) throw notFound(words.join(' '), names);
  return { ...(await pickGenerator(generators, options, plopfile.api.getWelcomeMessage())), words: [] };
}

/** Asks which generator to run. If nobody can answer, the error lists them. */
export async function pickGenerator<T extends NamedGenerator>(
  generators: T[],
  options: PickOptions,
  welcome?: string,
): Promise<T> {
  const choices = generators.map(({ name, description }) => ({
    name: description ? `${name}${stdout.colours.dim(` - ${description}`)}` : name,
    value: name,
  }));
  const question = { type: 'list', name: 'generator', message: welcome || 'Please choose a generator.', choices };
  const promptRunner = new PromptRunner({ ...options, generator: 'xo', given: new BypassAnswers([]), flagFor: String });
  const answers = await promptRunner.run([question]).catch((error) => {
    if (!(error instanceof XoError && error.code === 'MISSING_ANSWERS')) throw error;
  });
  const picked = generators.find(({ name }) => name === answers?.generator);
  if (picked) return picked;
  const names = listed(generators.map(({ name }) => name));
  throw new XoError('MISSING_ANSWERS', `No generator was named. There are:${names}`, {
    hint: 'Give one of those names, or run it in a terminal to pick one.',
  });
}

function notFound(asked: string, names: string[]): XoError {
  const suggestion = didYouMean(asked, names) || didYouMean(asked.split(' ')[0] ?? '', names);
  return new XoError('GENERATOR_NOT_FOUND', `Could not find a generator for "${asked}".`, {
    hint: `${suggestion}The plopfile has: ${names.join(', ')}.`,
  });
}
