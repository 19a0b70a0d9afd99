import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { generate, remove, undo, update } from '../../src/entries/library';
import { createGitHost } from '../support/git-server';
import { createProject, generatorFiles, stubEnvironment } from '../support/project';

/** Two lines far enough apart to be changed on their own. */
export const page = (top, bottom) => `${top}\n-\n--\n---\n${bottom}\n`;

/** A project with a generator in `gen/`, driven in this process, and a stand-in for GitHub. */
export function createStory(files = {}) {
  const host = createGitHost();
  host.configure('[user]\nname = Test\nemail = test@example.invalid');
  const project = createProject(files, host.env);
  stubEnvironment(host.env);
  onTestFinished(() => host.close());
  const cwd = project.root;
  const textsIn = (folder) =>
    project.has(folder) ? fs.readdirSync(path.join(cwd, folder)).map((name) => project.read(`${folder}/${name}`)) : [];
  return {
    ...project,
    host,
    /** The personal folder, from the project. */
    personal: path.relative(cwd, path.join(host.top, 'home/.xo/generators')),
    /** Replaces the generator with its next version. */
    release: (actions, fields: Record<string, unknown> = {}) =>
      project.write({ [String(fields.folder ?? 'gen')]: null, ...generatorFiles(actions, fields) }),
    add: (answers = {}, options = {}) => generate({ generator: './gen', cwd, answers, ...options }),
    update: (options = {}) => update({ cwd, ...options }),
    undo: (options = {}) => undo({ cwd, ...options }),
    remove: (generator = 'test/gen', options = {}) => remove({ generator, cwd, ...options }),
    edit: (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) }),
    /** As if the user had saved the file a while after the last run. */
    touch: (file) => fs.utimesSync(path.join(cwd, file), new Date(), new Date(Date.now() + 5000)),
    records: () => textsIn('.xo/applied').map((text) => JSON.parse(text)),
    snapshots: () => textsIn('.xo/snapshots'),
  };
}

/** The files of a generator at the top of a repository, or in `folder` there. */
export const published = (actions, fields = {}) =>
  generatorFiles(actions, { folder: '.', name: 'acme/kit', ...fields });

/** Answers questions by name, and notes them. */
export function person(answers) {
  const asked: { name: string; details?: string | undefined; default?: unknown }[] = [];
  const ask = async (question) => {
    asked.push(question);
    return answers[question.name] ?? question.default;
  };
  return { ask, asked };
}
