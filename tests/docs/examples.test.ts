// Each page is followed from top to bottom in a scratch project. A block after "In `name`:" is saved as that file.
// In a `console` block each `$` line is run, and must print the lines below it; `…` stands for any text.

import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { escapeRegex } from '../../src/base/regex';
import { CHECKOUT, createProject, XO } from '../support/project';
import { VITE_APP } from '../support/vite-app.mjs';

const read = (file) => fs.readFileSync(path.join(CHECKOUT, file), 'utf8');
const docs = fs
  .readdirSync(path.join(CHECKOUT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const pages = ['README.md', 'CONTRIBUTING.md', 'generators/README.md', ...docs];
const blocksOf = (page) =>
  Array.from(read(page).matchAll(/^(?:In `(\S+)`:\n\n)?```(\w*)\n(.*?)^```$/gms), ([, file, language, text]) => {
    return { language, file, text };
  });

/** A project with xo installed, where GitHub is a folder of empty repositories. */
function readersProject(page) {
  const project = createProject(page === 'README.md' ? VITE_APP : {});
  project.write({
    '../bin/xo': { text: `#!/bin/sh\nexec "${process.execPath}" "${XO}" "$@"\n`, mode: 0o755 },
    '../node_modules/xo-gen': { link: CHECKOUT },
  });
  project.sh(`git config --global url."file://${project.top}/github/".insteadOf https://github.com/`);
  for (const [, name] of read(page).matchAll(/git push .*github\.com\/(\S+)/g)) {
    project.sh(`git init -q --bare ../github/${name}`);
  }
  return {
    ...project,
    env: { ...project.env, PATH: `${project.top}/bin:${project.env.PATH}`, npm_config_update_notifier: 'false' },
  };
}

test.each(pages.filter((page) => read(page).includes('```console')))('the examples in %s do what it says', (page) => {
  const project = readersProject(page);
  let cwd = project.root;
  for (const { language, file, text } of blocksOf(page)) {
    if (file) project.write({ [path.relative(project.root, path.join(cwd, file))]: text });
    if (language !== 'console') continue;
    for (const [, command, printed] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const script = `exec 2>&1\n${command}\nstatus=$?; pwd > "$HOME/cwd"; exit $status`;
      const { status, stdout } = spawnSync('sh', ['-c', script], { cwd, env: project.env, encoding: 'utf8' });
      const wanted = escapeRegex(printed.trimEnd()).replace(/^…$\n?|…/gm, '[^]*?');
      expect(stdout.trimEnd() + (printed.endsWith('\n…\n') ? '\n' : ''), command).toMatch(new RegExp(`^${wanted}$`));
      expect(status, command).toBe(Number(command.match(/# exits (\d+)/)?.[1] ?? 0));
      cwd = project.read('../home/cwd').trim();
    }
  }
});

describe.each(pages)('%s', (page) => {
  test('has no example that is not run', () => {
    const isExample = ({ language, text }) => language === 'js' || (language === 'sh' && /^xo /m.test(text));
    expect(blocksOf(page).filter((block) => !block.file && isExample(block))).toEqual([]);
  });

  test('links only to what is there', () => {
    const anchorsOf = (file) =>
      Array.from(read(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, target, anchor]) => {
      const file = target ? path.join(path.dirname(page), target) : page;
      return !fs.existsSync(path.join(CHECKOUT, file)) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test('the reference names every error code, action and flag', async () => {
  const codes = read('src/base/errors.ts').match(/(?<=\| ')[A-Z_]+/g) ?? [];
  const { actionSchema } = await import('../../src/frontends/manifest/schema');
  const { FLAGS } = await import('../../src/cli/flags');
  const everyPage = docs.map(read).join('');
  expect(codes.length).toBeGreaterThan(30);
  expect([
    ...codes.filter((code) => !read('docs/library.md').includes(`\`${code}\``)),
    ...actionSchema.options
      .map(({ entries }) => entries.type.literal)
      .filter((type) => !read('docs/actions.md').match(`## .*${type}`)),
    ...Object.keys(FLAGS).filter((flag) => !everyPage.includes(`--${flag}`)),
  ]).toEqual([]);
});
