import path from 'node:path';
import { expect } from 'vitest';
import { CHECKOUT, createProject } from '../support/project';

export const HYGEN = path.join(CHECKOUT, 'node_modules/hygen/dist/bin.js');
export const RUN = ['hygen', 'page', 'new'];

export const template = (head, body = '') => `---\n${head}\n---\n${body}`;
export const injection = (file, head, body) => template(`to: ${file}\ninject: true\n${head}`, body);

/** The files of the action `page new`. */
export const action = (files, folder = '_templates/page/new') =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

// From Node 24 on, Hygen itself crashes if its piped input ends before a prompt has closed.
const PAUSE_AS_IN_NODE_20 = `data:text/javascript,import { Interface } from 'node:readline';
  const { pause } = Interface.prototype;
  Interface.prototype.pause = function () { if (!this.closed) pause.call(this); };`;

/** Runs the same words under Hygen and xo, in two copies of a project, and expects the same files. Returns xo's copy. */
export async function expectSameAsHygen(files, words, options = {}) {
  const [theirs, ours] = [createProject(files), createProject(files)];
  const before = ours.state();
  const [hygen, xo] = await Promise.all([
    theirs.node([...('stdin' in options ? ['--import', PAUSE_AS_IN_NODE_20] : []), HYGEN, ...words], options),
    ours.xo(['hygen', ...words], options),
  ]);
  expect(hygen.status, hygen.output).toBe(0);
  expect(xo.status, xo.output).toBe(0);
  expect(ours.state()).toEqual(theirs.state());
  expect(ours.state()).not.toEqual(before);
  return ours;
}
