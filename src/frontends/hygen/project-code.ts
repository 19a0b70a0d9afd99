// Loads and calls the project's own code: `.hygen.js` and the hooks.
import path from 'node:path';
import { messageOf, XoError } from '../../base/errors';
import { HYGEN_PACKAGES } from '../../base/libraries';
import { shownPath } from '../../base/paths';
import { placeOf, withoutTrailer } from '../scripts/errors';
import { importScript } from '../scripts/import';
import { loadEnquirer } from './enquirer';

type Resolve = (id: string, parent: NodeJS.Module | undefined, ...rest: unknown[]) => string;

/** The exports of a CommonJS, ES or TypeScript file, with a default export unwrapped. */
export function importExports(file: string): Promise<unknown> {
  return callProjectCode(file, async () => {
    const exported = (await importScript(file)) as { default?: unknown } | undefined;
    return exported?.default ?? exported;
  });
}

/** Runs `work`, and reports what it throws as an error in `file` rather than as a bug in xo. */
export async function callProjectCode<T>(file: string, work: () => T): Promise<Awaited<T>> {
  try {
    return await work();
  } catch (thrown) {
    if (thrown instanceof XoError) throw thrown;
    const problem = withoutTrailer(messageOf(thrown));
    const hint = /^Cannot find (module|package) '[^./]/.test(problem)
      ? 'Install that package in the project, then try again.'
      : "This came from the generator's own code. Fix it there, then try again.";
    throw new XoError('HOOK_FAILED', problem, { hint, place: placeOf(thrown) ?? shownPath(file), cause: thrown });
  }
}

/**
 * Hooks often require a package that only Hygen's installation put in node_modules. While `work` runs, xo's own copy
 * stands in for one that is missing. Enquirer is always xo's copy, which knows what to do without a terminal.
 */
export async function withHygenPackages<T>(work: () => Promise<T>): Promise<T> {
  const modules = require('node:module') as { _resolveFilename: Resolve };
  const original = modules._resolveFilename;
  let isActive = true;
  const resolve: Resolve = (id, parent, ...rest) => {
    const native = (): string => original.call(modules, id, parent, ...rest);
    if (!isActive || !Object.hasOwn(HYGEN_PACKAGES, id)) return native();
    if (id === 'enquirer') loadEnquirer();
    else {
      try {
        return native();
      } catch {
        HYGEN_PACKAGES[id]?.();
      }
    }
    return path.join(__dirname, 'vendor', `${id === 'change-case' ? 'change-case-3' : id}.js`);
  };
  modules._resolveFilename = resolve;
  try {
    return await work();
  } finally {
    isActive = false;
    // The project's code may have put a resolver of its own on top of this one.
    if (modules._resolveFilename === resolve) modules._resolveFilename = original;
  }
}
