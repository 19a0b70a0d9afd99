import { XoError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { listed } from '../../base/words';
import { describeGenerators } from '../../frontends/plop/generate';
import { findGenerator } from '../../frontends/plop/open';
import type { Generator, Plopfile } from '../../frontends/plop/plopfile';
import { BypassAnswers } from '../../frontends/plop/prompts/bypass-answers';
import { PromptRunner, type PromptRunnerOptions } from '../../frontends/plop/prompts/prompt-runner';
import { stdout } from '../streams';

interface Chosen {
  name: string;
  generator: Generator;
  /** The words after its name. */
  words: string[];
}

type Asking = Pick<PromptRunnerOptions, 'host' | 'readLine'>;

/** The generator that the first words name, else the only one, else the one that a person picks. */
export async function chooseGenerator(plopfile: Plopfile, words: string[], asking: Asking): Promise<Chosen> {
  const names = plopfile.api.getGeneratorList().map(({ name }) => name);
  const [first] = names;
  if (first === undefined) {
    throw new XoError('PLOPFILE', 'No generator found in plopfile.', { hint: 'Add one with plop.setGenerator.' });
  }
  const chosen = (name: string, rest: string[]): Chosen => {
    const generator = findGenerator(plopfile, name);
    if (generator) return { name, generator, words: rest };
    throw notFound(name, names);
  };
  for (let count = words.length; count > 0; count--) {
    const name = words.slice(0, count).join(' ');
    if (names.includes(name)) return chosen(name, words.slice(count));
  }
  // The start of the only generator's name is more likely a slip than an answer.
  if (names.length === 1 && !(words[0] && first.startsWith(words[0]))) return chosen(first, words);
  if (words.length > 0) throw notFound(words.join(' '), names);
  return chosen(await pick(plopfile, names, asking), []);
}

async function pick(plopfile: Plopfile, names: string[], asking: Asking): Promise<string> {
  const choices = describeGenerators(plopfile).map(({ name, description }) => ({
    name: description ? `${name}${stdout.colours.dim(` - ${description}`)}` : name,
    value: name,
  }));
  const message = plopfile.api.getWelcomeMessage() || 'Please choose a generator.';
  const promptRunner = new PromptRunner({
    ...asking,
    generator: 'plop',
    given: new BypassAnswers([]),
    flagFor: String,
  });
  try {
    return (await promptRunner.run([{ type: 'list', name: 'generator', message, choices }])).generator;
  } catch (error) {
    if (!(error instanceof XoError && error.code === 'MISSING_ANSWERS')) throw error;
    throw new XoError('MISSING_ANSWERS', `No generator was named. The plopfile has:${listed(names)}`, {
      hint: 'Give one of those names, or run it in a terminal to pick one.',
    });
  }
}

function notFound(asked: string, names: string[]): XoError {
  const suggestion = didYouMean(asked, names) || didYouMean(asked.split(' ')[0] ?? '', names);
  return new XoError('GENERATOR_NOT_FOUND', `Could not find a generator for "${asked}".`, {
    hint: `${suggestion}The plopfile has: ${names.join(', ')}.`,
  });
}
