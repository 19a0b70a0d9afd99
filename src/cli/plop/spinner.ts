import { clearActivity, showWaiting } from '../activity';
import { stderr } from '../streams';

type Text = string | { text?: string; mark?: string };

interface Spinner {
  start(text?: Text): Spinner;
  update(text?: Text): Spinner;
  stop(text?: Text): Spinner;
  success(text?: Text): Spinner;
  error(text?: Text): Spinner;
  warn(text?: Text): Spinner;
  info(text?: Text): Spinner;
  clear(): Spinner;
  reset(): Spinner;
  isSpinning(): boolean;
}

let label = '';
let stopSpinning: (() => void) | undefined;

function textOf(given: Text | undefined): string {
  return (typeof given === 'string' ? given : given?.text) ?? label;
}

function finishWith(mark: string): (text?: Text) => Spinner {
  return (text) => {
    progressSpinner.reset();
    const line = `${(typeof text === 'object' && text.mark) || mark} ${textOf(text)}`.trim();
    if (text !== undefined || mark !== '') stderr.line(line);
    return progressSpinner;
  };
}

/** For wrapper CLIs and plopfiles that report through Plop's spinner, or stop it before they print. */
export const progressSpinner: Spinner = {
  start(text) {
    label = textOf(text);
    stopSpinning?.();
    stopSpinning = stderr.isTerminal ? showWaiting(label) : () => undefined;
    return progressSpinner;
  },
  update(text) {
    label = textOf(text);
    return stopSpinning ? progressSpinner.start() : progressSpinner;
  },
  stop: finishWith(''),
  success: finishWith('✔'),
  error: finishWith('✖'),
  warn: finishWith('⚠'),
  info: finishWith('ℹ'),
  clear() {
    clearActivity();
    return progressSpinner;
  },
  reset() {
    stopSpinning?.();
    stopSpinning = undefined;
    return progressSpinner;
  },
  isSpinning: () => stopSpinning !== undefined,
};
