import { XoError } from '../../base/errors';
import { LIMITS, MIB } from '../../base/limits';
import type { Data, RenderOptions } from '../handlebars/dialect';
import { interpret } from '../handlebars/interpreter';
import { type OutputPart, toText } from '../handlebars/output';
import { Template } from '../handlebars/template';
import { forCmd } from './cmd';
import { forSh } from './sh';
import { CommandDraft, SLOT } from './values';

const PLACEHOLDER = '90817263544536271809';

interface RenderedCommand {
  /** For `sh -c`, or for cmd.exe on Windows. It holds no value, only references to `env`. */
  script: string;
  env: Record<string, string>;
  /** For people: the command with its values filled in. */
  shown: string;
  /** The same, with each value first put through `change`. */
  shownWith(change: (value: string) => string): string;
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
  if (text.length > LIMITS.commandBytes) {
    throw new XoError('LIMIT', `This command is past the limit of ${LIMITS.commandBytes / MIB} MiB.`, {
      place: template.placeOf(0),
      hint: 'Write the text to a file with a template action, and pass the name of the file.',
    });
  }
  const { script, env, shown } = writeCommand(template, parts, platform);
  const shownWith = (change: (value: string) => string): string => {
    // Arithmetic takes only numbers, so a changed value is written as a number, and put in afterwards.
    const changed = new Map<string, string>();
    const placeholder = (value: string): string => {
      const replacement = change(value);
      if (replacement === value) return value;
      const number = `${PLACEHOLDER}${changed.size}${PLACEHOLDER}`;
      changed.set(number, replacement);
      return number;
    };
    const others = parts.map((part) => (part.from === 'author' ? part : withValues(part, placeholder)));
    const written = writeCommand(template, others, platform).shown;
    return [...changed].reduce((line, [number, value]) => line.replace(number, () => value), written);
  };
  return { script, env, shown, shownWith };
}

function withValues({ from, text, items }: OutputPart, change: (value: string) => string): OutputPart {
  return items ? { from, text, items: items.map((item) => change(toText(item))) } : { from, text: change(text) };
}

function writeCommand(
  template: Template,
  parts: OutputPart[],
  platform: NodeJS.Platform,
): Omit<RenderedCommand, 'shownWith'> {
  const values = parts.filter(({ from }) => from === 'value').map(({ text, items }) => items?.map(toText) ?? text);
  const syntax = parts.map(({ from, text, items }) => {
    if (from === 'value') return SLOT;
    return items?.map(toText).join(' ') ?? text;
  });
  const draft = new CommandDraft(template, syntax.join(''), values);
  if (platform === 'win32') return { ...forCmd(draft), env: draft.env };
  if (values.length === 0) return { script: draft.syntax, env: {}, shown: draft.syntax };
  return { ...forSh(draft), env: draft.env };
}
