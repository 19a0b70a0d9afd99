import { XoError } from './errors';

export const MIB = 1024 * 1024;

export const LIMITS = {
  manifestBytes: 16 * MIB,
  textBytes: 64 * MIB,
  nesting: 100,
  callDepth: 32,
  regexMilliseconds: 5000,
} as const;

export function checkTextSize(size: number, file: string): void {
  if (size <= LIMITS.textBytes) return;
  throw new XoError('LIMIT', `${file} is over the limit of 64 MiB for a file that is rendered or edited.`, {
    hint: 'Use a copy action, which takes files of any size, or change the file with a command.',
  });
}

export function nestedTooDeep(what: string, place?: string): XoError {
  return new XoError('LIMIT', `${what} is nested past the limit of ${LIMITS.nesting} levels.`, {
    hint: 'Flatten it.',
    place,
  });
}
