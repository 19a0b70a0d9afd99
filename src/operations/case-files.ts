// A project's tools look inside .xo/generators too. In a test case, a suffix hides a file from them.
import fs from 'node:fs';
import path from 'node:path';

const SUFFIX = '.xo-case';
const TEST_FILE =
  /[._-](?:test|spec|e2e|cy|bench|stories)(?:-d)?\.\w+$|(?:^|\/)(?:__tests__|__mocks__|tests?)\/|(?:^|\/)test[_.-][^/]*$/;
const CONFIG_FILE = /(?:^|\/)(?:\.[^/]+|(?:package|project|biome|deno|[jt]sconfig[\w.-]*)\.jsonc?|[^/]+\.config\.\w+)$/;

/** The name to store a file under, so that the project's test runner, linter and git don't act on it. */
export function hiddenName(file: string): string {
  return TEST_FILE.test(file) || CONFIG_FILE.test(file) || isHidden(file) ? file + SUFFIX : file;
}

export function realName(file: string): string {
  return isHidden(file) ? file.slice(0, -SUFFIX.length) : file;
}

export function isHidden(file: string): boolean {
  return file.endsWith(SUFFIX);
}

/** Gives the files in a copy of `before/` their real names. */
export function revealFiles(folder: string, files: Iterable<string>): void {
  for (const file of [...files].filter(isHidden).sort()) {
    fs.renameSync(path.join(folder, file), path.join(folder, realName(file)));
  }
}
