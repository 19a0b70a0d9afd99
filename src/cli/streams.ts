import fs from 'node:fs';
import { systemCode } from '../base/errors';
import { load } from '../base/libraries';
import { visible } from '../base/words';

export type Colours = Record<'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan', (text: string) => string>;

const NO_COLOURS: Colours = { bold: String, dim: String, red: String, green: String, yellow: String, cyan: String };

// Only those that can't hide text: no black, white, background or concealment.
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with one.
const COLOUR_CODE = /(\x1b\[(?:[0-4]|2[2-4]|3[1-69]|9[0-6])m)/;

interface Stream {
  isTerminal: boolean;
  colours: Colours;
  /** The terminal's columns, if this is one and it says. */
  width(): number | undefined;
  /** Writes `text` as it is. */
  write(text: string): void;
  /** Writes a line for a person to read. Control characters are made visible, apart from colours in a terminal. */
  line(text?: string): void;
}

// Setting up process.stdout and its kin loads much of Node's networking, so a pipe or a file is written directly.
export function isTerminal(descriptor: number): boolean {
  try {
    const mayBe = process.platform === 'win32' || fs.fstatSync(descriptor).isCharacterDevice();
    return mayBe && !isNullDevice(descriptor) && require('node:tty').isatty(descriptor);
  } catch {
    return false;
  }
}

function isNullDevice(descriptor: number): boolean {
  return process.platform !== 'win32' && fs.fstatSync(descriptor).rdev === fs.statSync('/dev/null').rdev;
}

function writeDirectly(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += fs.writeSync(descriptor, bytes, done);
    } catch (error) {
      // A reader that has left, as `head` does, must not break off a run.
      if (systemCode(error) !== 'EAGAIN') return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function open(descriptor: 1 | 2): Stream {
  const onTerminal = isTerminal(descriptor);
  // A Windows console needs Node's stream to show anything but ASCII.
  const windowsConsole = onTerminal && process.platform === 'win32' && process[descriptor === 1 ? 'stdout' : 'stderr'];
  const write = (text: string): void => {
    if (windowsConsole) windowsConsole.write(text);
    else writeDirectly(descriptor, text);
  };
  const hasColour = onTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const colours = hasColour ? load.picocolors().createColors(true) : NO_COLOURS;
  const readable = (text: string): string =>
    onTerminal
      ? text
          .split(COLOUR_CODE)
          .map((part, index) => (index % 2 ? part : visible(part)))
          .join('')
      : visible(text);
  const width = (): number | undefined =>
    (onTerminal && process[descriptor === 1 ? 'stdout' : 'stderr'].columns) || undefined;
  return { isTerminal: onTerminal, colours, width, write, line: (text = '') => write(readable(`${text}\n`)) };
}

export const stdout = open(1);
export const stderr = open(2);
