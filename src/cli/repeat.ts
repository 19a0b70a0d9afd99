import { OWN_NAME } from '../base/invocation';
import { shellWord } from '../base/words';
import type { Repeat } from '../frontends/manifest/repeat';
import type { Flags } from './flags';
import { stdout } from './streams';

const KEPT_FLAGS = ['force', 'skip-existing', 'keep-going', 'trust', 'offline'] as const;

/** Prints the command that makes the same run without questions, and what that command can't say. */
export function printRepeat(
  start: string[],
  given: Flags,
  { answers, secrets, ambiguous, conflictChoices }: Repeat,
): void {
  const flags = { ...given };
  if (conflictChoices.size === 1) flags[conflictChoices.has('keep') ? 'skip-existing' : 'force'] = true;
  const words = [
    ...start,
    ...(flags.dir ? withValue('--dir', '--dir', flags.dir) : []),
    ...[...answers].flatMap(([name, value]) => withValue('-i', '--input', `${name}=${value}`)),
    ...KEPT_FLAGS.filter((flag) => flags[flag]).map((flag) => `--${flag}`),
  ];
  const notes = [
    secrets.length > 0 && `Secrets are left out. Give them with -i or --answers: ${secrets.join(', ')}`,
    ambiguous.length > 0 && `Asked more than once, and given the first answer: ${ambiguous.join(', ')}`,
    conflictChoices.size > 1 && 'For the files that are in the way, add --force or --skip-existing.',
  ];
  const { dim } = stdout.colours;
  stdout.line(
    `${dim('To run it without questions:')}\n  ${OWN_NAME} ${words.map((word) => shellWord(word)).join(' ')}`,
  );
  for (const note of notes) if (note) stdout.line(dim(note));
}

// A value that starts with a dash would be read as the next flag.
function withValue(short: string, long: string, value: string): string[] {
  return value.startsWith('-') ? [`${long}=${value}`] : [short, value];
}
