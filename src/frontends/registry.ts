import type { Frontend } from './frontend';
import { hygenFrontend } from './hygen/frontend';
import { builtInGenerators, personalGenerators, projectGenerators } from './manifest/frontend';
import { plopFrontend } from './plop/frontend';
import { turboFrontend } from './plop/turbo/frontend';

/** Every kind of generator, in the order in which a name is looked up. */
export const FRONTENDS: Frontend[] = [
  projectGenerators,
  plopFrontend,
  turboFrontend,
  hygenFrontend,
  personalGenerators,
  builtInGenerators,
];

export function isProjectCode(file: string, root: string): boolean {
  return FRONTENDS.some((frontend) => frontend.loads?.(file, root));
}
