import { isUtf8 } from 'node:buffer';
import { XoError } from './errors';

type Encoding = 'utf8' | 'utf8-bom' | 'utf16le' | 'utf16be' | 'single-byte';

export interface DecodedText {
  /** Without the byte order mark. */
  text: string;
  encoding: Encoding;
}

// Windows-1252 for bytes 0x80 to 0x9f, where it differs from Latin-1. Every byte has one character and back,
// so a file in any other single-byte encoding also keeps the bytes that an edit does not touch.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SNIFF_BYTES = 8000;

/** The text in `bytes`, or undefined for a binary file. `encode` gives the same bytes back. */
export function decode(bytes: Buffer): DecodedText | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeUtf16(bytes, 'utf16le');
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeUtf16(bytes, 'utf16be');
  const head = bytes.length > SNIFF_BYTES ? bytes.subarray(0, SNIFF_BYTES) : bytes;
  if (head.includes(0) || (bytes[0] === 0x25 && bytes.toString('latin1', 0, 5) === '%PDF-')) return undefined;
  if (isUtf8(bytes)) {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return { text: bytes.toString('utf8', hasMark ? 3 : 0), encoding: hasMark ? 'utf8-bom' : 'utf8' };
  }
  if (head.some(isControlByte)) return undefined;
  const text = bytes.toString('latin1').replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252.charAt(c.charCodeAt(0) - 0x80));
  return { text, encoding: 'single-byte' };
}

/** For a file that Node has read as UTF-8: whether `decode` is sure to find the same text, with the encoding `utf8`. */
export function isPlainUtf8(text: string): boolean {
  // Node puts U+FFFD in the place of bytes that are not valid.
  return !text.includes('\ufffd') && !text.includes('\0') && text[0] !== '\ufeff' && !text.startsWith('%PDF-');
}

export function decodeForEditing(bytes: Buffer, file: string): DecodedText {
  const decoded = decode(bytes);
  if (decoded) return decoded;
  throw new XoError('ENCODING', `${file} is a binary file, so it can't be read as text.`, {
    hint: 'Check the path. If this is UTF-16 text, save it with a byte order mark, or as UTF-8.',
  });
}

/** Why xo can't be sure what a text says, if it can't. Legacy encodings don't say which one they are. */
export function encodingProblem({ text, encoding }: DecodedText, file: string): string | undefined {
  if (encoding === 'single-byte') {
    return `${file} is not valid UTF-8 or UTF-16. It seems to be in a legacy encoding, such as Windows-1252 or Windows-1251.`;
  }
  return encoding.startsWith('utf16') && /\p{Cs}/u.test(text)
    ? `${file} starts as UTF-16, but is not valid in that encoding.`
    : undefined;
}

export function encode({ text, encoding }: DecodedText, file: string): Buffer {
  switch (encoding) {
    case 'utf8':
      return Buffer.from(text);
    case 'utf8-bom':
      return Buffer.from(`\ufeff${text}`);
    case 'utf16le':
      return Buffer.from(`\ufeff${text}`, 'utf16le');
    case 'utf16be':
      return Buffer.from(`\ufeff${text}`, 'utf16le').swap16();
    case 'single-byte':
      return Buffer.from(
        text.replace(/[\u0100-\u{10ffff}]/gu, (character) => toSingleByte(character, file)),
        'latin1',
      );
  }
}

function decodeUtf16(bytes: Buffer, encoding: 'utf16le' | 'utf16be'): DecodedText | undefined {
  if (bytes.length % 2 === 1) return undefined;
  const text = (encoding === 'utf16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le', 2);
  return text.includes('\0') ? undefined : { text, encoding };
}

function isControlByte(byte: number): boolean {
  return byte < 7 || (byte > 13 && byte < 26);
}

function toSingleByte(character: string, file: string): string {
  const index = WINDOWS_1252.indexOf(character);
  if (index >= 0) return String.fromCharCode(0x80 + index);
  throw new XoError('ENCODING', `${file} is in a single-byte encoding, which can't hold "${character}".`, {
    hint: `Save ${file} as UTF-8, then try again.`,
  });
}
