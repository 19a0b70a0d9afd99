import type { Data, RenderOptions } from './dialect';
import { interpret } from './interpreter';
import { toText } from './output';
import { forCmd } from './shell-cmd';
import { forSh } from './shell-sh';
import { CommandDraft, SLOT } from './shell-values';
import { Template } from './template';

export interface RenderedCommand {
  /** For `sh -c`, or for cmd.exe on Windows. It holds no value, only references to `env`. */
  script: string;
  env: Record<string, string>;
  /** For people: the command with its values filled in. */
  shown: string;
}

/** Values travel in environment variables, so the shell never reads one as syntax. */
export function renderCommand(
  source: string,
  data: Data,
  options: RenderOptions,
  platform: NodeJS.Platform = process.platform,
): RenderedCommand {
  const template = new Template(source, options, 'command');
  const { parts, text } = interpret(template, data, true);
  if (text.includes(SLOT)) {
    throw template.error(0, "A command can't hold a NUL character.", 'Remove it from the command or the answer.');
  }
  const values = parts.filter(({ from }) => from === 'value').map(({ text, items }) => items?.map(toText) ?? text);
  const syntax = parts.map(({ from, text, items }) => {
    if (from === 'value') return SLOT;
    return items?.map(toText).join(' ') ?? text;
  });
  const draft = new CommandDraft(template, syntax.join(''), values);
  if (values.length === 0) return { script: draft.syntax, env: {}, shown: draft.syntax };
  return { ...(platform === 'win32' ? forCmd(draft) : forSh(draft)), env: draft.env };
}
