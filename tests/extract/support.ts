import { expect } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { generate } from '../../src/entries/library';
import { check } from '../../src/operations/check';
import { extract } from '../../src/operations/extract';
import { test as testCases } from '../../src/operations/test';
import { createProject, stubEnvironment } from '../support/project';

/** A project in which `extract` and `run` work in this process. The generator is called `made`. */
export function projectWith(files) {
  const project = createProject(files);
  stubEnvironment(project.env);
  const where = { cwd: project.root, offline: true };
  const tryExtract = (options, host = quietHost()) => extract({ paths: [], as: 'made', ...where, ...options }, host);
  return {
    ...project,
    tryExtract,
    /** Also checks that `xo check` and `xo test` pass at once. */
    async extract(options) {
      const result = await tryExtract(options);
      const place = { ...where, dir: options.dir };
      expect(await check(place, quietHost())).toMatchObject({ faults: [], warnings: [] });
      const { cases } = await testCases(
        { ...place, update: false, runCommands: false, trust: false, dryRun: false },
        quietHost(),
      );
      expect(cases).toMatchObject([{ status: 'passed', details: '' }]);
      return result;
    },
    run: (name, options = {}) => generate({ generator: 'made', answers: { name }, ...where, ...options }),
    manifest: () => JSON.parse(project.read('.xo/generators/made/generator.json')),
  };
}

/** A repository that has `before` in its commit, and `work` on top. */
export function projectWithWork(before, work) {
  const project = projectWith(before);
  project.sh('git init -q && git add -A && git commit -qm start');
  project.write(work);
  return project;
}
