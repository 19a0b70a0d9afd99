// `xo-gen/plop`: replaces the packages `plop` and `node-plop`, and the types of `@turbo/gen`.
export type { LaunchOptions, PlopEnvironment } from '../cli/plop/environment';
export { progressSpinner } from '../cli/plop/spinner';
export { Plop, run } from '../cli/plop/wrapper';
export { nodePlop, nodePlop as default } from '../frontends/plop/open';
export type * from '../frontends/plop/types/index';
// The name under which `@turbo/gen` exports the same types.
export type * as PlopTypes from '../frontends/plop/types/index';
