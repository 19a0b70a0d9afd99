// Real git repositories for tests, reached as files, as a stand-in for GitHub, or over HTTP on loopback.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeFiles } from './project';

export interface TestRepository {
  folder: string;
  /** Its `file://` URL. */
  url: string;
  git(args: string[], input?: string): string;
  /** Commits `files`, as `writeFiles` takes them, to the current branch, and gives the commit. */
  publish(files: Record<string, object | string | null>, tag?: string): string;
}

export interface ServerOptions {
  /** `user:password`, without which every request is refused. */
  login?: string;
  /** `silent` never answers, `broken` drops each connection, `dumb` serves plain files. */
  behaviour?: 'smart' | 'dumb' | 'silent' | 'broken';
}

export interface GitServer {
  /** Can be changed while it runs. */
  options: ServerOptions;
  requests: string[];
  /** Settles when the first request arrives, and when its connection ends. */
  contacted: Promise<void>;
  hungUp: Promise<void>;
  urlOf(name: string, login?: string): string;
}

export interface GitHost {
  /** A scratch folder that holds everything. */
  top: string;
  /** For the code under test: its own home and git config, where github.com leads to this host's repositories. */
  env: Record<string, string>;
  /** Adds to the user's git config. */
  configure(text: string): void;
  /** Makes the repository `owner/repo`, whose default branch is `trunk`. */
  repository(name: string, initFlags?: string[]): TestRepository;
  serve(options?: ServerOptions): Promise<GitServer>;
  /** Stops the servers and removes the folder. */
  close(): void;
}

export function createGitHost(): GitHost {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'xo-git-')));
  const [home, remotes] = [path.join(top, 'home'), path.join(top, 'remotes')];
  const config = path.join(home, '.gitconfig');
  const servers: http.Server[] = [];
  fs.mkdirSync(home);
  fs.writeFileSync(config, `[url "${pathToFileURL(remotes).href}/"]\ninsteadOf = https://github.com/\n`);
  return {
    top,
    env: {
      HOME: home,
      XO_HOME: path.join(home, '.xo'),
      GIT_CONFIG_GLOBAL: config,
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_ALLOW_PROTOCOL: 'file:http',
      GIT_ASKPASS: '',
      no_proxy: '127.0.0.1',
    },
    configure: (text) => fs.appendFileSync(config, `${text}\n`),
    repository: (name, initFlags = []) => createRepository(path.join(remotes, `${name}.git`), initFlags),
    serve: (options = {}) => serve(remotes, options, servers),
    close: () => {
      for (const server of servers) server.close().closeAllConnections();
      fs.rmSync(top, { recursive: true, force: true });
    },
  };
}

// The author's and the server's git see none of the settings that a test gives the user.
const AUTHOR_ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
};

function createRepository(folder: string, initFlags: string[]): TestRepository {
  const git = (args: string[], input?: string): string =>
    execFileSync('git', args, { cwd: folder, env: AUTHOR_ENV, input, encoding: 'utf8', stdio: 'pipe' }).trim();
  fs.mkdirSync(folder, { recursive: true });
  git(['init', '--template=', '--initial-branch=trunk', ...initFlags]);
  return {
    folder,
    url: pathToFileURL(folder).href,
    git,
    publish: (files, tag) => {
      writeFiles(folder, files);
      git(['add', '--all', '--force']);
      git(['commit', '--allow-empty', '--message=Publish']);
      if (tag) git(['tag', tag]);
      return git(['rev-parse', 'HEAD']);
    },
  };
}

async function serve(remotes: string, options: ServerOptions, servers: http.Server[]): Promise<GitServer> {
  const requests: string[] = [];
  const server = http.createServer((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    const { login, behaviour } = options;
    if (behaviour === 'silent') return;
    if (behaviour === 'broken') request.socket.destroy();
    else if (login && request.headers.authorization !== `Basic ${btoa(login)}`) {
      response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="git"' }).end();
    } else if (behaviour === 'dumb') sendFile(remotes, request, response);
    else runBackend(remotes, request, response);
  });
  servers.push(server);
  const contacted = new Promise<void>((resolve) => server.once('request', () => resolve()));
  const hungUp = new Promise<void>((resolve) =>
    server.once('connection', (socket) => socket.once('close', () => resolve())),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  const urlOf = (name: string, login?: string): string =>
    `http://${login ? `${login}@` : ''}127.0.0.1:${port}/${name}.git`;
  return { options, requests, contacted, hungUp, urlOf };
}

function sendFile(remotes: string, request: http.IncomingMessage, response: http.ServerResponse): void {
  const file = path.join(remotes, (request.url ?? '').replace(/\?.*/, '').replace('.git/', '.git/.git/'));
  if (fs.existsSync(file)) response.end(fs.readFileSync(file));
  else response.writeHead(404).end();
}

function runBackend(remotes: string, request: http.IncomingMessage, response: http.ServerResponse): void {
  const [pathname, query = ''] = (request.url ?? '').split('?');
  const backend = spawn('git', ['http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      ...AUTHOR_ENV,
      GIT_PROJECT_ROOT: remotes,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: String(request.headers['git-protocol'] ?? ''),
      PATH_INFO: pathname,
      QUERY_STRING: query,
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'],
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
    },
  });
  request.pipe(backend.stdin).on('error', () => {});
  const chunks: Buffer[] = [];
  backend.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
  backend.on('close', () => {
    const output = Buffer.concat(chunks);
    const end = output.indexOf('\r\n\r\n');
    for (const [, name = '', value = ''] of output.toString('latin1', 0, end).matchAll(/^([\w-]+): (.*)$/gm)) {
      if (name === 'Status') response.statusCode = Number.parseInt(value, 10);
      else response.setHeader(name, value);
    }
    response.end(output.subarray(end + 4));
  });
}
