import path from 'node:path';
import { XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import type { RunOptions, RunReport } from '../frontends/frontend';
import { type ManifestHandle, runManifests } from '../frontends/manifest/frontend';
import type { Manifest } from '../frontends/manifest/schema';
import { chooseRoot, realFolder } from '../project/root';
import { locate, locateManifest } from './locate';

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
    return withWarnings(handle.name, await handle.run({ ...request, words: answers }, host));
  }
  const handles: [ManifestHandle, ...ManifestHandle[]] = [await locateManifest(reference, search)];
  for (const other of more) handles.push(await locateManifest(other, search));
  return withWarnings(reference, await runManifests(handles, request, host));
}
