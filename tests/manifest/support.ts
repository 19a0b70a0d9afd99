import { expect } from 'vitest';
import { generate, XoError } from '../../src/entries/library';
import { createProject, generatorFiles, stubEnvironment } from '../support/project';

/** A generator in the project's generators folder, to be run or called as `test/<name>`. */
export const local = (name, actions, fields = {}) =>
  generatorFiles(actions, { folder: `.xo/generators/test/${name}`, name: `test/${name}`, ...fields });

/** A project with a generator in ./gen, which `run` and `refusal` apply in this process. `before` are its files. */
export function withGenerator(actions, { before = {}, ...fields }: Record<string, unknown> = {}) {
  const project = createProject({ ...generatorFiles(actions, fields), ...(before as object) });
  stubEnvironment(project.env);
  const log: string[] = [];
  const run = (options = {}) =>
    generate({ generator: './gen', cwd: project.root, log: (line) => log.push(line), ...options });

  /** The code, message and hint of a run that must fail and change nothing. */
  const refusal = async (options = {}) => {
    const state = project.state();
    const error = await run(options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(XoError);
    expect(project.state()).toEqual(state);
    return `${error.code} ${error.message}\n${error.hint}`;
  };
  return { ...project, log, run, refusal };
}
