import type { DistinctQuestion } from 'inquirer';
import { type Host, type Question, unlessInterrupted } from '../base/host';
import { load } from '../base/libraries';
import { visible } from '../base/words';
import { type Converted, convertAnswer } from './convert';

const SHOW_CURSOR = '\x1b[?25h';

/** What Inquirer hangs on the promise that it returns. */
interface Prompting {
  ui: { rl: NodeJS.EventEmitter & { pause(): void }; close(): void };
}

/** Asks one question in the terminal. */
export async function inquire(question: Question, host: Pick<Host, 'signal'>): Promise<unknown> {
  const message = visible(question.message);
  const choices = question.choices?.map(({ name, ...rest }) => ({ ...rest, name: visible(name) }));
  const validate = (answer: unknown): string | true => {
    const problem = question.findFault?.(answer);
    return problem === undefined || visible(problem);
  };
  const asked = { name: 'answer', message, choices, pageSize: 12, validate, ...optionsFor(question) };
  const { answer } = await whileAsking(host, load.inquirer().prompt([asked as DistinctQuestion]));
  if (question.type === 'confirm') return answer === 'Yes';
  return typeof question.default === 'string' && answer === visible(question.default) ? question.default : answer;
}

function optionsFor({ type, choices = [], default: byDefault }: Question): object {
  switch (type) {
    case 'confirm':
      return yesOrNo(byDefault !== false);
    case 'select':
      // Inquirer reads a numeric default of a list as a position, so a position is what it gets.
      return {
        type: 'list',
        default: Math.max(
          0,
          choices.findIndex(({ value }) => value === byDefault),
        ),
      };
    case 'multiselect':
      return { type: 'checkbox', default: byDefault };
    case 'password':
      return { type, mask: '*', default: byDefault };
    default:
      // Inquirer's own number prompt replaces a mistyped answer with NaN, which can't be deleted.
      return { type: 'input', default: typeof byDefault === 'string' ? visible(byDefault) : byDefault };
  }
}

// Inquirer's own confirm takes whatever it does not know, "false" too, as the default.
function yesOrNo(onEnter: boolean): object {
  const hint = onEnter ? 'Y/n' : 'y/N';
  const convert = (typed: string): Converted => convertAnswer({ type: 'confirm' }, typed === hint ? onEnter : typed);
  return {
    type: 'input',
    default: hint,
    filter(typed: string): string {
      const converted = convert(typed);
      return 'problem' in converted ? typed : converted.value ? 'Yes' : 'No';
    },
    validate(typed: string): string | true {
      const converted = convert(typed);
      return 'problem' in converted ? converted.problem : true;
    },
  };
}

/** Waits for Inquirer's answers. Ctrl-C, Ctrl-D and a signal each interrupt it, and leave the terminal as it was. */
export async function whileAsking<T>(host: Pick<Host, 'signal'>, prompting: Promise<T>): Promise<T> {
  const { ui } = prompting as unknown as Prompting;
  // On Ctrl-C Inquirer signals this process and never answers; the process has to live to see that signal.
  const keepAlive = setInterval(() => undefined, 60_000);
  // Ctrl-D only closes the input. When Inquirer closes it itself, it has stopped listening for Ctrl-C.
  ui.rl.once('close', () => {
    // Inquirer goes on to pause the input, which Node 24 refuses once it is closed.
    ui.rl.pause = () => undefined;
    setImmediate(() => ui.rl.emit('SIGINT'));
  });
  try {
    return await unlessInterrupted(host, prompting);
  } catch (error) {
    // Left open, it would answer this process's exit with a signal of its own.
    const isOpen = ui.rl.listenerCount('SIGINT') > 0;
    if (isOpen) ui.close();
    process.stdout.write(isOpen ? `\n${SHOW_CURSOR}` : SHOW_CURSOR);
    throw error;
  } finally {
    clearInterval(keepAlive);
  }
}
