// Runs the tests of the built command on another Node, which the npm package `node` supplies: test-on-node.mjs 24
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const [version = '24'] = process.argv.slice(2);
process.chdir(path.join(import.meta.dirname, '..'));

// Not a dev dependency: as one, it would stand in for the machine's own Node in every npm script.
const folder = path.resolve('node_modules/.cache', `node-${version}`);
const bin = path.join(folder, 'node_modules/node/bin');
if (!fs.existsSync(path.join(bin, 'node'))) {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ allowScripts: { node: true } }));
  execFileSync('npm', ['install', '--no-audit', '--no-fund', `node@${version}`], { cwd: folder, stdio: 'inherit' });
}

const options = { stdio: 'inherit', env: { ...process.env, PATH: `${bin}${path.delimiter}${process.env.PATH}` } };
const independentOfNode = ['tests/templates', 'tests/package'].flatMap((tests) => ['--exclude', `${tests}/**`]);
execFileSync(path.join(bin, 'node'), ['--version'], options);
execFileSync(path.join(bin, 'node'), ['node_modules/vitest/vitest.mjs', 'run', ...independentOfNode], options);
