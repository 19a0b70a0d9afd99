import { COMMANDS, type Command } from './commands';
import { FLAGS, type FlagName } from './flags';
import { stdout } from './streams';
import { columns } from './table';

export function helpFor(command: string): string {
  const { bold } = stdout.colours;
  const known = COMMANDS[command];
  if (known) {
    const title = `${bold('Usage:')} ${['xo', command, known.usage, '[flags]'].filter(Boolean).join(' ')}`;
    return [title, `${known.summary}.`, flagList([...known.flags, 'dir', 'json'], known.flagHelp)].join('\n\n');
  }
  const commands = Object.entries(COMMANDS).map(([name, { usage, summary }]) => [`${name} ${usage}`, summary]);
  commands.splice(
    3,
    0,
    ['plop [generator] [answer…]', "Run a plopfile, with Plop's command line"],
    ['turbo [generator] [--args …]', 'Run a Turborepo generator, in place of turbo gen'],
    ['hygen <generator> <action>', "Run Hygen templates, with Hygen's command line"],
  );
  return [
    "xo writes and edits a project's files from a generator.",
    `${bold('Usage:')} xo <command> [flags]`,
    `${bold('Commands')}\n${columns(commands)}`,
    flagList([...(COMMANDS.run?.flags ?? []), 'dir', 'json', 'help', 'version'], {}, 'Flags of create, add and run'),
    'A generator is a path (./gen), a name from xo list, or owner/repo on GitHub.\nEach command lists its own flags, as in: xo update --help\nTry: xo list, then xo add prettier --diff',
  ].join('\n\n');
}

function flagList(names: FlagName[], help: Command['flagHelp'] = {}, title = 'Flags'): string {
  const rows = names.map((name) => {
    const flag = FLAGS[name];
    return [
      `${'short' in flag ? `-${flag.short}, ` : '    '}--${name}${'value' in flag ? ` ${flag.value}` : ''}`,
      help[name] ?? flag.help,
    ];
  });
  return `${stdout.colours.bold(title)}\n${columns(rows)}`;
}
