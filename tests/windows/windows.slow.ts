import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { append, command, prompt, template } from '../support/actions';
import { generatorFiles, XO } from '../support/project';
import { NODE, onDrive, startWine, windowsProject } from './wine';

beforeAll(startWine);

const ADD = ['add', '.\\gen'];
const script = (name) => ({ type: 'script', script: name });
const withGenerator = (actions, files = {}, fields = {}) =>
  windowsProject({ ...files, ...generatorFiles(actions, fields) });
const withScript = (text, files = {}) => withGenerator([script('s.cjs')], files, { files: { 's.cjs': text } });

async function exits(status, running) {
  const result = await running;
  expect(result.status, result.output).toBe(status);
  return result.output;
}

/** The names and bytes of the project's files. Windows has no modes. */
const contents = (project) =>
  Object.entries<string>(project.state(/^(\.xo|gen)(\/|$)/)).map(([file, value]) => [file, value.replace(/^\d+/, '')]);

describe('paths', () => {
  test('a run reports forward slashes, keeps CRLF, and is undone and removed', async () => {
    const actions = [template('t', 'src/new folder/café.ts'), append('notes.txt', 'more')];
    const project = withGenerator(actions, { 'notes.txt': 'mine\r\n' }, { files: { t: 'export {};\n' } });
    const before = contents(project);
    const { changes } = JSON.parse(await exits(0, project.xo([...ADD, '--json'])));
    expect(changes.map(({ path }) => path).sort()).toEqual(['notes.txt', 'src/new folder/café.ts']);
    expect(project.read('notes.txt')).toMatch(/^mine(\r\n)+more(\r\n)?$/);
    const after = contents(project);
    await exits(0, project.xo(['remove', 'test/gen']));
    expect(contents(project)).toEqual(before);
    await exits(0, project.xo(['undo']));
    expect(contents(project)).toEqual(after);
    await exits(0, project.xo(['undo']));
    expect(contents(project)).toEqual(before);
  });

  test.each([
    ['a?b', 'not a valid path'],
    ['src/NUL.txt', 'Windows reserves'],
    ['XO~1/applied/a', "xo's own records"],
    ['.GIT\\config', 'inside .git'],
    ['..\\outside', 'outside the project'],
    ['C:\\outside', 'outside the project'],
  ])('a dry run refuses the target %s', async (target, problem) => {
    expect(await exits(1, withGenerator([append(target, 'x')]).xo([...ADD, '--dry-run']))).toContain(problem);
  });
});

describe('letter case', () => {
  test('two spellings edit one file, which keeps its own', async () => {
    const project = withGenerator([append('README.md', 'first'), append('readme.md', 'second')], {
      'ReadMe.md': 'a\n',
    });
    await exits(0, project.xo(ADD));
    expect(project.read('ReadMe.md')).toMatch(/^a\s+first\s+second/);
    expect(fs.readdirSync(project.root).filter((name) => /readme/i.test(name))).toEqual(['ReadMe.md']);
  });

  test.each([
    ['a file', 'src/button.tsx', 'src/Button.tsx'],
    ['a folder', 'src/button/index.tsx', 'src/Button/index.tsx'],
  ])("an update renames %s by case, keeps the user's edit, and is undone", async (_, from, to) => {
    const generator = (target) => generatorFiles([template('t', target)], { files: { t: 'static\n' } });
    const project = windowsProject(generator(from));
    await exits(0, project.xo(ADD));
    project.write({ ...generator(to), [from]: 'static\nmine\n' });
    const before = contents(project);
    await exits(0, project.xo(['update']));
    expect([project.has(from), project.has(to) && project.read(to)]).toEqual([false, 'static\nmine\n']);
    await exits(0, project.xo(['undo']));
    expect(contents(project)).toEqual(before);
  });

  test("a script's renames by case are rolled back and undone", async () => {
    // Wine ignores a rename of a file to itself.
    const text = `const fs = require('fs');
      for (const name of ['src', 'a.txt']) { fs.renameSync(name, 't'); fs.renameSync('t', name.toUpperCase()); }
      process.exit(Number(process.env.STATUS));`;
    const project = withScript(text, { 'a.txt': 'a', 'src/b.txt': 'b' });
    const before = contents(project);
    await exits(1, project.xo(ADD, { STATUS: '1' }));
    expect(contents(project)).toEqual(before);
    await exits(0, project.xo(ADD, { STATUS: '0' }));
    expect(['A.TXT', 'SRC/b.txt'].map(project.read)).toEqual(['a', 'b']);
    await exits(0, project.xo(['undo']));
    expect(contents(project)).toEqual(before);
  });
});

describe('commands and scripts', () => {
  const SAVE_ARGUMENTS = "require('fs').writeFileSync('out', JSON.stringify(process.argv.slice(2)))";

  test('each line of a command runs, and a quoted value stays one argument', async () => {
    const lines = command('echo one> first\nnode save.cjs "{{value}}"');
    const project = withGenerator([lines], { 'save.cjs': SAVE_ARGUMENTS }, { prompts: [prompt('value')] });
    await exits(0, project.xo([...ADD, '-i', 'value=a & b | c > d']));
    expect([project.read('first'), project.read('out')]).toEqual(['one\r\n', '["a & b | c > d"]']);
  });

  // Wine's cmd goes on after && even when a program fails, so the failing line is the last.
  test('a command that fails is rolled back', async () => {
    const project = withGenerator([append('a', 'x'), command('echo x> b\nnode -e "process.exit(3)"')]);
    const before = contents(project);
    expect(await exits(1, project.xo(ADD))).toContain('exit status 3');
    expect(contents(project)).toEqual(before);
  });

  test.each([
    ['a .cmd script', 's.cmd', '@echo ok> out\r\n'],
    ['a TypeScript script', 's.ts', "const text: string = 'ok';\nrequire('fs').writeFileSync('out', text);\n"],
    [
      'a script whose #! line names a .cmd shim',
      's',
      "#!/usr/bin/env shim\nrequire('fs').writeFileSync('out', 'ok');\n",
    ],
  ])('%s runs', async (_, name, text) => {
    const project = withGenerator([script(name)], { '../bin/shim.cmd': '@node %*\r\n' }, { files: { [name]: text } });
    await exits(0, project.xo(ADD));
    expect(project.read('out').trim()).toBe('ok');
  });

  test('a git.exe on the PATH is run, and one in the project is not', async () => {
    // This git is a Node that leaves a mark.
    const mark = "if (/git.exe$/.test(process.execPath)) require('fs').writeFileSync('../ran', '');";
    const project = withGenerator([command('echo x> a')], { '.git/HEAD': '', '../mark.cjs': mark, '../bin': {} });
    const env = { NODE_OPTIONS: '--require ../mark.cjs' };
    fs.copyFileSync(NODE, `${project.root}/git.exe`);
    await exits(0, project.xo(ADD, env));
    expect(project.has('../ran')).toBe(false);
    fs.renameSync(`${project.root}/git.exe`, `${project.top}/bin/git.exe`);
    await exits(0, project.xo(ADD, env));
    expect(project.has('../ran')).toBe(true);
  });
});

describe('locked files', () => {
  const EXCLUSIVE = 0x10000000;

  /** Runs xo while another program has `file` open with `flags`. */
  function whileOpen(project, file, flags) {
    const holder = `require('fs').openSync(${JSON.stringify(file)}, ${flags});
      const args = ${JSON.stringify([onDrive(XO), ...ADD])};
      process.exitCode = require('child_process').spawnSync(process.execPath, args, { stdio: 'inherit' }).status;`;
    project.write({ '../holder.cjs': holder });
    return project.node(['../holder.cjs']);
  }

  test('an unrelated one does not stop a run with a command', async () => {
    const project = withGenerator([command('echo x> a')], { 'app.db': 'data' });
    await exits(0, whileOpen(project, 'app.db', EXCLUSIVE));
    expect(project.read('a')).toBe('x\r\n');
  });

  test.each([
    ['read', EXCLUSIVE],
    ['replaced', fs.constants.O_RDONLY],
  ])("a target that can't be %s is named as locked", async (_, flags) => {
    const project = withGenerator([append('new', 'x'), append('a.txt', 'x')], { 'a.txt': 'mine' });
    const before = contents(project);
    expect(await exits(1, whileOpen(project, 'a.txt', flags))).toContain('a.txt is locked by another program');
    expect(contents(project)).toEqual(before);
  });
});

test('a plopfile runs and is undone, and may not write a reserved name', async () => {
  const project = windowsProject({
    'templates/part.hbs': '{{pascalCase name}}',
    'plopfile.mjs': `export default (plop) => plop.setGenerator('part', {
      prompts: [{ type: 'input', name: 'name', message: 'Name' }],
      actions: [{ type: 'addMany', destination: 'src/{{name}}', base: 'templates', templateFiles: 'templates/*' }],
    });`,
  });
  const before = contents(project);
  await exits(0, project.xo(['plop', 'part', 'otter']));
  expect(project.read('src/otter/part.hbs')).toBe('Otter');
  await exits(0, project.xo(['undo']));
  expect(await exits(1, project.xo(['plop', 'part', 'aux']))).toContain('Windows reserves');
  expect(contents(project)).toEqual(before);
});

test('a Hygen template runs with its shell action, and is undone', async () => {
  const project = windowsProject({
    '_templates/part/new/a.ejs.t': '---\nto: src/<%= name %>.js\nsh: echo ok> out\n---\n<%= Name %>\n',
  });
  const before = contents(project);
  await exits(0, project.xo(['hygen', 'part', 'new', 'otter']));
  expect(['src/otter.js', 'out'].map(project.read)).toEqual(['Otter\n', 'ok\r\n']);
  await exits(0, project.xo(['undo']));
  expect(contents(project)).toEqual(before);
});

test('a run that was killed is rolled back by the next command', async () => {
  const actions = [append('a.txt', 'more'), append('new/b.txt', 'x'), script('s.cjs')];
  const project = withGenerator(actions, { 'a.txt': 'mine' }, { files: { 's.cjs': 'process.kill(process.ppid)' } });
  const before = contents(project);
  await project.xo(ADD);
  expect(project.has('new/b.txt')).toBe(true);
  expect(await exits(0, project.xo(['undo']))).toContain('was cut off earlier');
  expect(contents(project)).toEqual(before);
});
