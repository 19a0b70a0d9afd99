// Reads what the project's own scripts throw.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, XoError } from '../../base/errors';
import { shownPath } from '../../base/paths';

const FRAME = /((?:file:\/\/\/|[A-Za-z]:[\\/]|\/)[^\n]*?\.[cm]?[jt]sx?):(\d+)/;

/** Node and Babel follow their message with a list of modules or a picture of the code. */
export function withoutTrailer(message: string): string {
  return message.replace(/\s*\n(Require stack:| *\S+:\d+:\d+$).*/s, '');
}

/** For an error that nothing caught: it is the generator's if its stack leads outside xo. */
export function tracedToOwnCode(thrown: unknown): unknown {
  const place = placeOf(thrown);
  if (place === undefined || thrown instanceof XoError) return thrown;
  const hint = "This came from the generator's own code. Fix it there, then try again.";
  return new XoError('PLOPFILE', withoutTrailer(messageOf(thrown)), { hint, place, cause: thrown });
}

/** The file and line, outside xo, that threw. */
export function placeOf(thrown: unknown): string | undefined {
  const { stack, message } = (thrown ?? {}) as Partial<Error>;
  const isParseError = /^ParseError/.test(message ?? '');
  const lines = String(stack).split('\n');
  const frames = lines.flatMap((line) => {
    const isFrame = isParseError ? /^ *\S.*:\d+:\d+$/.test(line) : /^\s+at |^\S.*:\d+$/.test(line);
    const [, file, number] = (isFrame && !/[ (]node:/.test(line) && FRAME.exec(line)) || [];
    return file ? [{ file: file.startsWith('file:') ? fileURLToPath(file) : path.resolve(file), number }] : [];
  });
  const foreign = frames.filter(({ file }) => !file.startsWith(__dirname + path.sep) && !/[\\/]jiti[\\/]/.test(file));
  const frame = foreign.find(({ file }) => !file.includes('node_modules')) ?? foreign[0];
  return frame && `${shownPath(frame.file)}:${frame.number}`;
}
