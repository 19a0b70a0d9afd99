import path from 'node:path';

/** Whether xo was started by `npm run` or `npx`. */
const isUnderNpm = ['run', 'run-script', 'exec'].includes(process.env.npm_command ?? '');

/** In `npm run plop --dry-run`, npm keeps the flag for itself. Whoever typed it expects nothing to be written. */
export const hasNpmTakenDryRun = isUnderNpm && process.env.npm_config_dry_run === 'true';

/** For a command to be pasted. Under npm xo is on the path only for that moment, and beside xo-gen "xo" may be the linter. */
export const OWN_NAME = isUnderNpm ? 'npx xo-gen' : path.basename(process.argv[1] ?? '') === 'xo-gen' ? 'xo-gen' : 'xo';
