import { visibleOnOneLine } from '../base/words';
import { stderr } from './streams';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const BAR_WIDTH = 30;
const REDRAW_MILLISECONDS = 80;
const PATIENCE_MILLISECONDS = 200;

const canDraw = stderr.isTerminal && process.env.TERM !== 'dumb';
let isDrawn = false;
let nextBarAt: number | undefined;

function draw(text: string): void {
  stderr.write(`\r\x1b[K${text}`);
  isDrawn = text !== '';
}

/** Wipes the spinner or the bar, so that a line can be printed. */
export function clearActivity(): void {
  if (isDrawn) draw('');
}

/** The terminal shows Ctrl-C as ^C, and what is printed next would follow it on that line. */
export function clearEchoedKey(): void {
  if (canDraw) draw('');
}

export function showWaiting(label: string): () => void {
  if (!canDraw) {
    const timer = setTimeout(() => stderr.line(`${label}…`), 2000).unref();
    return () => clearTimeout(timer);
  }
  let frame = 0;
  const text = visibleOnOneLine(label).slice(0, (process.stderr.columns || 80) - 3);
  const spin = (): void => draw(`${stderr.colours.cyan(FRAMES.charAt(frame++ % FRAMES.length))} ${text}`);
  const timer = setInterval(spin, REDRAW_MILLISECONDS).unref();
  return () => {
    clearInterval(timer);
    clearActivity();
  };
}

/** Draws a bar, but only once the work has lasted long enough to be waited for. */
export function showProgress(done: number, total: number): void {
  if (!canDraw) return;
  const now = Date.now();
  nextBarAt ??= now + PATIENCE_MILLISECONDS;
  if (done >= total) {
    nextBarAt = undefined;
    clearActivity();
  } else if (now >= nextBarAt) {
    nextBarAt = now + REDRAW_MILLISECONDS;
    const filled = Math.round((done / total) * BAR_WIDTH);
    const { cyan, dim } = stderr.colours;
    draw(`${cyan('█'.repeat(filled))}${dim('░'.repeat(BAR_WIDTH - filled))} ${done}/${total}`);
  }
}
