import type { Reply } from '../../frontends/plop/prompts/prompt-runner';
import { describeRepeat } from '../../frontends/plop/prompts/repeat';
import { stdout } from '../streams';
import type { PlopArguments } from './arguments';

const KEPT_VALUES = ['plopfile', 'cwd', 'dest', 'preload'] as const;
const KEPT_SWITCHES = ['force', 'keep-going'] as const;

/** Prints the `xo plop` command that makes the same run without questions, if there is one. */
export async function printRepeat(generator: string, replies: Reply[], args: PlopArguments): Promise<void> {
  const flags = [
    ...KEPT_VALUES.flatMap((flag) => args.values(flag).map((value) => `--${flag}=${value}`)),
    ...KEPT_SWITCHES.filter((flag) => args.has(flag)).map((flag) => `--${flag}`),
  ];
  const command = (answers: string[]): string[] => {
    const named = answers.length > 0 ? ['--', ...answers.map((answer) => `--${answer}`)] : [];
    return ['plop', generator, ...flags, ...named];
  };
  const text = await describeRepeat(replies, command);
  if (text) stdout.line(text);
}
