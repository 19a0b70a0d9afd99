const args = process.argv.slice(2);

// Each half of the program is set up only when it is the one that runs.
if (args[0] === 'plop') void import('../cli/plop/command').then(({ plopCommand }) => plopCommand(args.slice(1)));
else if (args[0] === 'turbo')
  void import('../cli/turbo/command').then(({ turboCommand }) => turboCommand(args.slice(1)));
else if (args[0] === 'hygen')
  void import('../cli/hygen/command').then(({ hygenCommand }) => hygenCommand(args.slice(1)));
else void import('../cli/main').then(({ main }) => main(args));
