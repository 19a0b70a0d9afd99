import fs from 'node:fs';
import type { ReadLine } from '../base/host';

/** A program that starts xo often leaves its stdin open, and never writes to it. */
const SILENCE_SECONDS = 15;

/**
 * Reads answers from a pipe or a file on stdin, a line at a time. Until it is called it leaves stdin alone.
 * With `warn`, a pipe that stays silent counts as ended.
 */
export function pipedLines(show: (question: string) => void, warn?: (text: string) => void): ReadLine {
  let pending = '';
  let isAtStart = true;
  let hasEnded: boolean | undefined;
  return async (message) => {
    hasEnded ??= !isPiped();
    if (hasEnded && pending === '') return undefined;
    // A program on the other end may be waiting to see the question.
    show(`? ${message}`);
    while (!hasEnded && !/[\r\n]/.test(pending)) {
      const chunk = await nextChunk(warn);
      hasEnded = chunk === undefined;
      // PowerShell and Notepad start their text with a byte order mark.
      pending += (isAtStart ? chunk?.replace(/^\uFEFF/, '') : chunk) ?? '';
      isAtStart = false;
    }
    if (pending === '') return undefined;
    const [whole = '', line] = /^([^\r\n]*)(?:\r\n?|\n)?/.exec(pending) ?? [];
    pending = pending.slice(whole.length);
    return line;
  };
}

function isPiped(): boolean {
  try {
    return !fs.fstatSync(0).isCharacterDevice();
  } catch {
    return false;
  }
}

// stdin is unreferenced between reads, so that an open pipe does not keep the process alive. A file has no unref.
function nextChunk(warn: ((text: string) => void) | undefined): Promise<string | undefined> {
  const { stdin } = process;
  if (stdin.readableEnded) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const giveUp = (): void => {
      warn?.(`Nothing was piped in for ${SILENCE_SECONDS} seconds, so xo has stopped waiting for answers.`);
      finish();
    };
    const timer = warn && setTimeout(giveUp, SILENCE_SECONDS * 1000);
    const finish = (chunk?: unknown): void => {
      clearTimeout(timer);
      stdin.off('data', finish).off('end', finish).off('error', finish).pause().unref?.();
      resolve(typeof chunk === 'string' ? chunk : undefined);
    };
    stdin.setEncoding('utf8').on('data', finish).on('end', finish).on('error', finish).resume().ref?.();
  });
}
