/** Whether xo was started by `npm run` or `npx`. */
export const isUnderNpm = ['run', 'run-script', 'exec'].includes(process.env.npm_command ?? '');

/** In `npm run plop --dry-run`, npm keeps the flag for itself. Whoever typed it expects nothing to be written. */
export const hasNpmTakenDryRun = isUnderNpm && process.env.npm_config_dry_run === 'true';
