// `xo-gen/plop`: stands in for both the `plop` and the `node-plop` package.
export type { LaunchOptions, PlopEnvironment } from '../cli/plop/environment';
export { progressSpinner } from '../cli/plop/spinner';
export { Plop, run } from '../cli/plop/wrapper';
export { nodePlop, nodePlop as default } from '../frontends/plop/open';
export type * from '../frontends/plop/types/actions';
export type * from '../frontends/plop/types/api';
export type * from '../frontends/plop/types/prompts';
