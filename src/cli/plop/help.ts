export const PLOP_HELP = `Runs a generator of the nearest plopfile.

Usage:
  xo plop                              Pick a generator from a list
  xo plop <name>                       Run that generator
  xo plop <name> [answer…]             Answer its prompts in order; _ asks one
  xo plop <name> -- --prompt <answer>  Answer its prompts by name

Options:
      --dry-run            List what would change, and write nothing
      --diff               A dry run that also prints a diff
  -y, --yes                Ask nothing, and take what Enter would
  -f, --force              Overwrite files that are in the way
      --keep-going         Carry on past a failed action
      --json               Print the result as JSON
      --plopfile <path>    Use this plopfile
      --cwd <folder>       Look for the plopfile from this folder
      --dest <folder>      Write here, not beside the plopfile
      --preload <module>   Require this module first (repeatable)
  -t, --show-type-names    Show each action's type, not its symbol
      --no-progress        Draw no progress bar
  -i, --init               Write a first plopfile.js
      --init-ts            Write a first plopfile.ts
  -v, --version            Print xo's version
  -h, --help               Print this help

To reverse a run: xo undo`;
