// Installs the package as a user would, from a scratch copy: packing runs the build, which would replace dist/.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { CHECKOUT, json, writeFiles } from '../support/project';

// The user's npm settings stay, for the registry and the cache. What `npm test` says about the checkout does not.
const OF_THE_CHECKOUT =
  /^(XO_|NODE_PATH$|GIT_(DIR|INDEX_FILE|WORK_TREE)$|npm_(package|lifecycle)_|npm_config_local_prefix$)/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THE_CHECKOUT.test(name))),
  PATH: process.env.PATH?.split(path.delimiter)
    .filter((folder) => !folder.startsWith(`${CHECKOUT}/`))
    .join(path.delimiter),
  NO_COLOR: '1',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
};

/** Runs a shell script and gives its stdout. A failure holds all that it printed. */
export async function sh(cwd, script) {
  try {
    const options = { cwd, env: { ...env, XO_HOME: path.join(cwd, '.xo-home') } };
    return (await promisify(execFile)('sh', ['-ec', `exec </dev/null; ${script}`], options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** Makes `folder` a git repository of the checkout's files as they are now. */
export async function copyCheckout(folder) {
  const files = (await sh(CHECKOUT, 'git ls-files -z --cached --others --exclude-standard')).split('\0');
  for (const file of files.filter((one) => one && fs.existsSync(path.join(CHECKOUT, one))))
    fs.cpSync(path.join(CHECKOUT, file), path.join(folder, file));
  const settings = '-c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false';
  await sh(folder, `git init -q --template= && git add -A && git ${settings} commit -qnm Copy`);
}

/** Packs a copy with the checkout's dependencies, and gives the tarball. */
export async function pack(copy) {
  fs.symlinkSync(path.join(CHECKOUT, 'node_modules'), path.join(copy, 'node_modules'));
  const name = (await sh(copy, 'npm pack --silent')).trim().split('\n').at(-1);
  return path.join(copy, name);
}

export async function install(folder, ...packages) {
  writeFiles(folder, { 'package.json': json({ name: 'consumer', private: true }) });
  await sh(folder, `npm install ${packages.map((one) => `'${one}'`).join(' ')}`);
}
