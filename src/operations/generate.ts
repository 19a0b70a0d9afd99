import path from 'node:path';
import { XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { shellWord } from '../base/words';
import type { RunOptions, RunReport } from '../frontends/frontend';
import { type ManifestHandle, runManifests } from '../frontends/manifest/frontend';
import type { Manifest } from '../frontends/manifest/schema';
import { isProjectCode } from '../frontends/registry';
import { chooseRoot, realFolder } from '../project/root';
import { locate, locateManifest, namesakeOf } from './locate';

interface GenerateRequest extends RunOptions {
  /** `xo create` and `xo add` each run one type of generator.json, and no other kind of generator. */
  only?: Manifest['type'] | undefined;
  /** With `only`: further generators, to be applied in the same run. */
  more?: string[] | undefined;
}

export async function generate(request: GenerateRequest, outer: Host): Promise<RunReport & { name: string }> {
  const { generator: reference, only, more = [], words = [], dir, offline } = request;
  if (request.force && request.skipExisting) {
    throw new XoError('USAGE', '--force and --skip-existing say opposite things.', { hint: 'Give one of them.' });
  }
  const { host, warnings } = collectWarnings(outer);
  const cwd = path.resolve(request.cwd ?? '.');
  const root = only === 'project' ? realFolder(path.resolve(cwd, dir ?? '.')) : chooseRoot({ cwd, dir });
  const search = { root, cwd, dir, force: request.force, offline, host };
  const withWarnings = (name: string, report: RunReport): RunReport & { name: string } => ({
    name,
    ...report,
    result: { ...report.result, warnings },
  });
  if (!only) {
    const { handle, words: answers } = await locate(reference, words, search);
    return withWarnings(handle.name, await handle.run({ ...request, words: answers, isProjectCode }, host));
  }
  const handles: [ManifestHandle, ...ManifestHandle[]] = [await locateManifest(reference, search)];
  for (const other of more) {
    handles.push(
      await locateManifest(other, search).catch((error: unknown) => {
        throw asStrayAnswer(error, other);
      }),
    );
  }
  for (const [index, handle] of only === 'feature' ? handles.entries() : []) {
    const namesake = await namesakeOf(handle, [reference, ...more][index] ?? '', search);
    if (namesake && more.length > 0) throw notTogether(namesake.name, handle.name);
    if (namesake) return withWarnings(namesake.name, await namesake.run({ ...request, isProjectCode }, host));
  }
  return withWarnings(reference, await runManifests(handles, { ...request, isProjectCode }, host));
}

// `xo run` takes answers after the generator's name, so someone may give them to `xo add` too.
function asStrayAnswer(error: unknown, word: string): unknown {
  if (!(error instanceof XoError) || error.code !== 'GENERATOR_NOT_FOUND' || word.includes('/')) return error;
  return new XoError(error.code, error.message, {
    hint: `${error.hint}\nIf "${word}" is meant to answer a prompt: -i name=value, or use xo run.`,
  });
}

function notTogether(name: string, builtIn: string): XoError {
  return new XoError('WRONG_TYPE', `This project's own "${name}" is not a generator.json, so it can't share a run.`, {
    hint: `Run it alone with xo run ${shellWord(name)}, or name the built-in generator as ${builtIn}.`,
  });
}
