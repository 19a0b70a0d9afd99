import type { Host } from '../../base/host';
import { isObject } from '../../base/json';
import { listed, visibleIn, withoutPadding } from '../../base/words';
import type { PromptDetails } from '../../frontends/frontend';
import { type Shown, show } from '../../operations/show';
import { printJson } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';
import { usage } from '../usage';

export async function showCommand({ words, flags }: Invocation, host: Host): Promise<number> {
  if (words.length === 0) throw usage('xo show needs a generator.', 'Give a path, owner/repo, or a name from xo list.');
  const shown = await show(words, { dir: flags.dir, offline: Boolean(flags.offline) }, host);
  if (flags.json) printJson(shown);
  else stdout.line(describe(visibleIn(shown)));
  return 0;
}

function describe(shown: Shown): string {
  const { name, version, type, description, source } = shown;
  const { rules = [], prompts, actions } = shown.inProject ?? shown;
  const { bold, dim } = stdout.colours;
  const origin = source === name ? `(${type})` : `(${type}, from ${source})`;
  const heading = `${bold([name, version].filter(Boolean).join(' '))} ${dim(origin)}`;
  const { applied, fits } = shown.inProject ?? {};
  const sections = Object.entries({
    Rules: rules,
    Prompts: prompts.map(describePrompt),
    [applied ? 'Actions, if it runs again' : 'Actions']: actions,
  });
  const filled = sections.flatMap(([title, lines]) =>
    lines.length > 0 ? bold(title) + listed(lines.map(withoutPadding)) : [],
  );
  const status = applied ? 'It has been applied here.' : fits === false && 'It does not fit this project.';
  return [[heading, description, status].filter(Boolean).join('\n'), ...filled].join('\n\n');
}

function describePrompt({ name, type, message, choices, default: byDefault, when }: PromptDetails): string {
  const notes = [
    choices &&
      `choices: ${choices.map((choice) => (isObject(choice) ? (choice.value ?? choice.name) : choice)).join(', ')}`,
    byDefault !== undefined && `default: ${typeof byDefault === 'string' ? byDefault : JSON.stringify(byDefault)}`,
    when && `when ${when}`,
  ];
  return [`${name} (${type})  ${message}`, ...notes.filter(Boolean)].join('\n');
}
