import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { spawn as spawnInTerminal } from '@lydell/node-pty';
import { buildSync } from 'esbuild';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { type FetchOptions, fetchRepository } from '../../src/sources/git/fetch';
import { createGitHost, type GitHost, type TestRepository } from '../support/git-server';

const LOGIN = 'me:s3cret';

let host: GitHost;
let kit: TestRepository;
let commit: string;
let events: string[];

beforeEach(() => {
  host = createGitHost();
  for (const [name, value] of Object.entries(host.env)) vi.stubEnv(name, value);
  kit = host.repository('acme/kit');
  commit = kit.publish({ a: 'one' });
  events = [];
});
afterEach(() => {
  vi.unstubAllEnvs();
  host.close();
});

async function fetchFrom(url: string, options: Partial<FetchOptions> = {}): Promise<string> {
  const waiting = (label: string): (() => void) => {
    events.push(label);
    return () => events.push('stopped');
  };
  const defaults = { offline: false, interactive: false, warn: (text: string) => events.push(text), waiting };
  return (await fetchRepository({ url, ref: undefined }, { ...defaults, ...options })).commit;
}

/** A program that fetches `url` and prints the commit. */
function fetchingProgram(url: string, interactive: boolean): string {
  const outfile = path.join(host.top, 'fetch.cjs');
  const contents = `
    const options = { offline: false, interactive: ${interactive}, warn() {}, waiting: () => () => {} };
    require('./fetch').fetchRepository({ url: '${url}' }, options)
      .then(({ commit }) => console.log(commit), ({ code }) => console.log(code));`;
  const stdin = { contents, resolveDir: path.join(__dirname, '../../src/sources/git') };
  buildSync({ stdin, outfile, bundle: true, platform: 'node', packages: 'external' });
  return outfile;
}

function runInTerminal(program: string): Promise<string> {
  const terminal = spawnInTerminal(process.execPath, [program], { env: process.env });
  let screen = '';
  terminal.onData((text) => {
    screen += text;
    if (/Username for .*: $/.test(screen)) terminal.write('me\r');
    if (/Password for .*: $/.test(screen)) terminal.write('s3cret\r');
  });
  return new Promise((resolve) => terminal.onExit(() => resolve(screen)));
}

describe('over HTTP', () => {
  test('a commit is downloaded once, with a spinner', async () => {
    const server = await host.serve();
    const url = server.urlOf('acme/kit');
    expect([await fetchFrom(url), events]).toEqual([commit, [`Fetching ${url}`, 'stopped']]);
    server.requests.length = 0;
    await fetchFrom(url);
    expect(server.requests.filter((request) => request.startsWith('GET'))).toHaveLength(1);
    await expect(fetchFrom(server.urlOf('acme/absent'))).rejects.toMatchObject({ code: 'REPOSITORY_NOT_FOUND' });
  });

  test('a server of plain files, which has no shallow fetch', async () => {
    kit.git(['update-server-info']);
    expect(await fetchFrom((await host.serve({ behaviour: 'dumb' })).urlOf('acme/kit'))).toBe(commit);
  });

  test('a broken connection is an error, unless the cache can serve', async () => {
    const server = await host.serve({ behaviour: 'broken' });
    const url = server.urlOf('acme/kit');
    await expect(fetchFrom(url)).rejects.toMatchObject({ code: 'NETWORK', message: expect.stringMatching(/reach/) });
    server.options.behaviour = 'smart';
    await fetchFrom(url);
    server.options.behaviour = 'broken';
    expect([await fetchFrom(url), events.at(-1)]).toEqual([commit, expect.stringContaining('cache')]);
  });

  test('a silent remote is given up', async () => {
    const url = (await host.serve({ behaviour: 'silent' })).urlOf('acme/kit');
    vi.stubEnv('XO_GIT_TIMEOUT', '0.2');
    await expect(fetchFrom(url)).rejects.toThrow('did not answer within 0.2 s');
    await expect(fetchFrom(url, { silenceMilliseconds: 100, interactive: true })).rejects.toThrow('within 0.1 s');
  });

  test('an abort ends git and its helper', async () => {
    const server = await host.serve({ behaviour: 'silent' });
    const controller = new AbortController();
    const fetching = fetchFrom(server.urlOf('acme/kit'), { signal: controller.signal });
    await server.contacted;
    controller.abort();
    await expect(fetching).rejects.toMatchObject({ code: 'INTERRUPTED' });
    await server.hungUp;
    expect(events.at(-1)).toBe('stopped');
  });

  test("a killed fetch's leftovers are removed, a running one's are not", async () => {
    const server = await host.serve({ behaviour: 'silent' });
    const scratch = path.join(host.top, 'home/.xo/cache/git/scratch');
    const child = spawn(process.execPath, [fetchingProgram(server.urlOf('acme/kit'), false)]);
    await server.contacted;
    await fetchFrom(kit.url);
    expect(fs.readdirSync(scratch)).toHaveLength(1);
    child.kill('SIGKILL');
    await once(child, 'exit');
    await fetchFrom(kit.url);
    expect(fs.readdirSync(scratch)).toEqual([]);
  });
});

describe('behind a password', () => {
  test("the user's credential helper is used", async () => {
    const url = (await host.serve({ login: LOGIN })).urlOf('acme/kit');
    await expect(fetchFrom(url)).rejects.toMatchObject({ code: 'REPOSITORY_NOT_FOUND' });
    fs.writeFileSync(path.join(host.top, 'home/.git-credentials'), `http://${LOGIN}@${new URL(url).host}\n`);
    host.configure('[credential]\nhelper = store');
    expect(await fetchFrom(url)).toBe(commit);
  });

  test('credentials in the URL are neither shown nor stored', async () => {
    const server = await host.serve({ login: LOGIN });
    host.configure('[credential]\nhelper = store');
    for (const login of ['me:wrong-s3cret', 's3cret-token']) {
      const error = await fetchFrom(server.urlOf('acme/kit', login)).catch((thrown: unknown) => thrown);
      expect(error).toMatchObject({ code: 'REPOSITORY_NOT_FOUND' });
      events.push(inspect(error));
    }
    expect(await fetchFrom(server.urlOf('acme/kit', LOGIN))).toBe(commit);
    expect(await fetchFrom(server.urlOf('acme/kit'), { offline: true })).toBe(commit);

    const home = path.join(host.top, 'home');
    const files = fs.readdirSync(home, { recursive: true, encoding: 'utf8' }).map((name) => path.join(home, name));
    const stored = files.map((file) => (fs.statSync(file).isFile() ? fs.readFileSync(file, 'utf8') : ''));
    expect([...events, ...files, ...stored].join('\n')).not.toContain('s3cret');
  });

  test('git asks, once, only when xo is interactive', async () => {
    const url = (await host.serve({ login: LOGIN })).urlOf('acme/kit');
    vi.stubEnv('GIT_TERMINAL_PROMPT', undefined);
    expect((await runInTerminal(fetchingProgram(url, false))).trim()).toBe('REPOSITORY_NOT_FOUND');
    const screen = await runInTerminal(fetchingProgram(url, true));
    expect(screen).toContain(commit);
    expect(screen.match(/Password/g)).toHaveLength(1);
  });
});

describe('over ssh, played by a script', () => {
  const url = (): string => `git@host.invalid:${kit.folder}`;
  const installSsh = (body: string): string => {
    const file = path.join(host.top, 'ssh');
    fs.writeFileSync(file, `#!/bin/sh\n${body}\nfor last; do :; done\nexec sh -c "$last"\n`, { mode: 0o755 });
    vi.stubEnv('PATH', `${host.top}${path.delimiter}${process.env.PATH}`);
    vi.stubEnv('GIT_ALLOW_PROTOCOL', 'ssh');
    for (const name of ['GIT_SSH', 'GIT_SSH_COMMAND']) vi.stubEnv(name, undefined);
    return file;
  };
  const UNKNOWN_HOST = 'case "$*" in *BatchMode=yes*) echo "Host key verification failed." >&2; exit 255;; esac';

  test('an unknown host key is asked about only when xo is interactive', async () => {
    installSsh(UNKNOWN_HOST);
    await expect(fetchFrom(url())).rejects.toThrow("host's key");
    expect(await fetchFrom(url(), { interactive: true })).toBe(commit);
  });

  test("the user's own ssh command is kept", async () => {
    host.configure(`[core]\nsshCommand = ${installSsh(UNKNOWN_HOST)}`);
    expect(await fetchFrom(url())).toBe(commit);
  });

  test.each([
    ['git@host.invalid: Permission denied (publickey).', 'REPOSITORY_NOT_FOUND'],
    ['ERROR: Repository not found.', 'REPOSITORY_NOT_FOUND'],
    ['The repository does not exist.', 'REPOSITORY_NOT_FOUND'],
    ['ssh: Could not resolve hostname host.invalid: Name or service not known', 'NETWORK'],
    ['ssh: connect to host host.invalid port 22: Connection refused', 'NETWORK'],
  ])('%s', async (complaint, code) => {
    installSsh(`echo "${complaint}" >&2; exit 255`);
    await expect(fetchFrom(url())).rejects.toMatchObject({ code });
  });
});
