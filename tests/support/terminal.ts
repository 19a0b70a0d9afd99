import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, vi } from 'vitest';
import { XO } from './project';

export const KEYS = { enter: '\r', down: '\x1b[B', space: ' ', backspace: '\x7f', interrupt: '\x03' };

/** Runs xo in a real pseudo-terminal of 80 columns. */
export function inTerminal(project, args, { cwd = '.', env = {}, script = XO } = {}) {
  const terminal = spawn(process.execPath, [script, ...args], {
    cols: 80,
    rows: 40,
    cwd: path.resolve(project.root, cwd),
    env: { ...project.env, TERM: 'xterm-256color', ...env },
  });
  let raw = '';
  let seen = 0;
  let hasEnded = false;
  terminal.onData((text) => (raw += text));
  const ended = new Promise<number>((resolve) =>
    terminal.onExit(({ exitCode }) => {
      hasEnded = true;
      resolve(exitCode);
    }),
  );
  onTestFinished(() => (hasEnded ? undefined : terminal.kill('SIGKILL')));
  const screen = () => stripVTControlCharacters(raw).replaceAll('\r\n', '\n');
  const waitFor = async (text) => {
    await vi.waitFor(() => expect(screen().slice(seen)).toContain(text), { timeout: 30_000, interval: 10 });
    seen = screen().indexOf(text, seen) + text.length;
  };
  return {
    screen,
    raw: () => raw,
    ended,
    waitFor,
    type: (keys) => terminal.write(keys),
    async answer(question, keys) {
      await waitFor(question);
      terminal.write(keys);
    },
  };
}
