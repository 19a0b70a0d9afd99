import type { DistinctQuestion } from 'inquirer';
import { type Host, type Question, unlessInterrupted } from '../base/host';
import { load } from '../base/libraries';

const INQUIRER_TYPES = {
  input: 'input',
  password: 'password',
  // Inquirer's own number prompt replaces a mistyped answer with NaN, which can't be rubbed out.
  number: 'input',
  confirm: 'confirm',
  select: 'list',
  multiselect: 'checkbox',
} as const;

/** Asks one question in the terminal. */
export async function inquire(question: Question, host: Pick<Host, 'signal'>): Promise<unknown> {
  const { type, message, choices, findFault } = question;
  const isChoice = type === 'select';
  const asked = {
    name: 'answer',
    type: INQUIRER_TYPES[type],
    message,
    choices,
    // Inquirer reads a numeric default of a list as a position, so a position is what it gets.
    default: isChoice
      ? Math.max(0, choices?.findIndex(({ value }) => value === question.default) ?? 0)
      : question.default,
    mask: '*',
    pageSize: 12,
    validate: (answer: unknown): string | true => findFault?.(answer) ?? true,
  };
  const prompting = load.inquirer().prompt([asked as DistinctQuestion]);
  return (await whileAsking(host, prompting)).answer;
}

/** On Ctrl-C Inquirer signals this process and never answers; the process has to live to see that signal. */
export async function whileAsking<T>(host: Pick<Host, 'signal'>, prompting: Promise<T>): Promise<T> {
  const keepAlive = setInterval(() => undefined, 60_000);
  try {
    return await unlessInterrupted(host, prompting);
  } finally {
    clearInterval(keepAlive);
  }
}
