import fs from 'node:fs';
import { XoError } from '../base/errors';
import type { ReadLine } from '../base/host';

/** A program that starts xo often leaves its stdin open, and never writes to it. */
const SILENCE_SECONDS = 15;
const SILENCE_MESSAGE = `Nothing was piped in for ${SILENCE_SECONDS} seconds, so xo has stopped waiting for answers.`;
const SILENCE = Symbol('silence');

/**
 * Reads answers from a pipe or a file on stdin, a line at a time. Until it is called it leaves stdin alone.
 * With `warn`, a pipe that falls silent counts as ended. Without it, as for Plop, a late line is never replaced by a
 * default: a pipe that has sent nothing at all is an error, and any other is waited for.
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
      const chunk = await nextChunk(warn !== undefined || isAtStart);
      if (chunk === SILENCE) {
        if (!warn) throw silentPipe();
        warn(SILENCE_MESSAGE);
      }
      hasEnded = typeof chunk !== 'string';
      if (typeof chunk !== 'string') break;
      // PowerShell and Notepad start their text with a byte order mark.
      pending += isAtStart ? chunk.replace(/^\uFEFF/, '') : chunk;
      isAtStart = false;
    }
    if (pending === '') return undefined;
    const [whole = '', line] = /^([^\r\n]*)(?:\r\n?|\n)?/.exec(pending) ?? [];
    pending = pending.slice(whole.length);
    return line;
  };
}

function silentPipe(): XoError {
  return new XoError('MISSING_ANSWERS', SILENCE_MESSAGE, {
    hint: 'Give the answers on the command line, or add --yes to take the defaults.',
  });
}

function isPiped(): boolean {
  try {
    return !fs.fstatSync(0).isCharacterDevice();
  } catch {
    return false;
  }
}

// stdin is unreferenced between reads, so that an open pipe does not keep the process alive. A file has no unref.
function nextChunk(mayGiveUp: boolean): Promise<string | typeof SILENCE | undefined> {
  const { stdin } = process;
  if (stdin.readableEnded) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const timer = mayGiveUp ? setTimeout(() => finish(SILENCE), SILENCE_SECONDS * 1000) : undefined;
    const finish = (chunk?: unknown): void => {
      clearTimeout(timer);
      stdin.off('data', finish).off('end', finish).off('error', finish).pause().unref?.();
      resolve(typeof chunk === 'string' || chunk === SILENCE ? chunk : undefined);
    };
    stdin.setEncoding('utf8').on('data', finish).on('end', finish).on('error', finish).resume().ref?.();
  });
}
