import type { Ask, Host, Question } from '../../../base/host';
import { whileAsking } from '../../../prompts/inquire';
import type { Answers, PromptQuestion } from '../types/prompts';
import { fromLine, hasDefault } from './from-line';
import { realInquirer } from './inquirer';
import { answerAt, choicesOf, isSingleChoice } from './question';

/** Has Inquirer ask, filter and validate, and adds the answer to `answers`. Gives it as it was before the filter. */
export async function askInTerminal(
  question: PromptQuestion,
  answers: Answers,
  host: Pick<Host, 'signal'>,
): Promise<unknown> {
  const { name = '', filter } = question;
  const asked = { ...question, when: true, askAnswered: true };
  let unfiltered: unknown;
  if (filter) {
    asked.filter = function (this: unknown, ...args: unknown[]): unknown {
      [unfiltered] = args;
      return Reflect.apply(filter, this, args);
    };
  }
  const prompting = realInquirer().prompt([asked], answers);
  // Without a signal nothing is there to handle Ctrl-C, and the process ends as it does under Plop.
  Object.assign(answers, await (host.signal ? whileAsking(host, prompting) : prompting));
  return filter ? unfiltered : answerAt(answers, name);
}

/** Asks through a program's own way of asking. */
export async function askThrough(ask: Ask, question: PromptQuestion, answers: Answers): Promise<unknown> {
  const { name = '', message } = question;
  const choices = choicesOf(question, answers).map((choice) => ({ name: choice.name, value: choice.value }));
  return ask({
    name,
    type: typeFor(question),
    message: String(message || name),
    default: hasDefault(question, answers) ? await fromLine(question, '', answers) : undefined,
    choices: choices.length > 0 ? choices : undefined,
  });
}

function typeFor(question: PromptQuestion): Question['type'] {
  const { type } = question;
  if (isSingleChoice(question)) return 'select';
  if (type === 'checkbox') return 'multiselect';
  return type === 'confirm' || type === 'number' || type === 'password' ? type : 'input';
}
