// What it costs to cover a command in a large repository, beyond running that command in a tiny project.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { median, timeRun } from './measure.mjs';
import { XO } from './projects.mjs';

const EDIT = { type: 'append', target: 'out.txt', content: 'line', unique: false };
const GENERATORS = { plain: [EDIT], commanding: [EDIT, { type: 'command', command: 'true' }] };

function makeProject(root, files) {
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  };
  write('package.json', '{}');
  for (const [name, actions] of Object.entries(GENERATORS)) {
    write(`${name}/generator.json`, JSON.stringify({ name, type: 'feature', actions }));
  }
  for (let file = 0; file < files; file++) write(`src/${Math.floor(file / 50)}/${file}.ts`, `// ${file}\n`);
  return root;
}

export async function timeWatching(scratch) {
  const [tiny, large] = [makeProject(path.join(scratch, 'tiny'), 0), makeProject(path.join(scratch, 'large'), 50_000)];
  const settings = ['user.name=Bench', 'user.email=bench@example.invalid', 'gc.auto=0'].flatMap((one) => ['-c', one]);
  const git = (...args) => execFileSync('git', [...settings, ...args], { cwd: large });
  // Git reads again every file that is as young as its index.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--message=Start');
  const added = (root) => timeRun([XO, 'add', './commanding'], root) - timeRun([XO, 'add', './plain'], root);
  const rounds = Array.from({ length: 21 }, () => {
    const start = performance.now();
    git('status', '--porcelain');
    return { status: performance.now() - start, watching: added(large) - added(tiny) };
  });
  return { status: median(rounds.map((one) => one.status)), watching: median(rounds.map((one) => one.watching)) };
}
