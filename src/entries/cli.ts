const args = process.argv.slice(2);

// Only the one that runs is set up.
if (args[0] === 'turbo') void import('../cli/turbo/command').then(({ turboCommand }) => turboCommand(args.slice(1)));
else void import('../cli/main').then(({ main }) => main(args));
