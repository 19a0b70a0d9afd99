import fs from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import { fingerprint } from '../base/fingerprint';

// Compiling the bundle is a third of a small run, so what V8 has compiled is kept for the next one.
// The cache is only ever a shortcut: if anything about it fails, the code is compiled as usual.

const UNUSED_DAYS = 7;
const PIECE_BYTES = 64 * 1024;
const OPENING = '(function(exports,require,module,__filename,__dirname){';
const CLOSING = '\n})';
// Bun reports a version of Node too, but can't read Node's cache.
const RUNTIME = process.versions.bun ? `bun${process.versions.bun}` : process.version;

type Wrapper = (exports: unknown, require: NodeJS.Require, module: object, file: string, folder: string) => void;

interface Caching {
  /** Tells builds apart. V8 itself checks no more than the length of the source. */
  build: string;
  /** Each command compiles other functions, and so has a cache of its own. */
  command: string;
}

/** Runs one of xo's own bundles as `require` would, and the libraries that it loads from `vendor/` likewise. */
export function requireCached(file: string, { build, command }: Caching): unknown {
  const folder = cacheFolder();
  if (!folder) return require(file);
  const run = (bundle: string, variant: string): unknown => {
    // Cached code keeps the path that it was compiled at, and shows it in stack traces, so each copy has its own.
    const name = [build, fingerprint(Buffer.from(bundle)), RUNTIME, process.arch, variant].join('-');
    const cache = path.join(folder, name);
    const source = wrapped(bundle);
    const cachedData = fs.existsSync(cache) ? attempt(() => read(cache)) : undefined;
    const script = new Script(source, { filename: bundle, cachedData });
    if (!cachedData || script.cachedDataRejected) saveLater(script, cache, bundle !== file);
    const module = { id: bundle, filename: bundle, exports: {}, loaded: true, children: [] };
    require.cache[bundle] = module as object as NodeJS.Module;
    (script.runInThisContext() as Wrapper)(module.exports, requireVendor, module, bundle, path.dirname(bundle));
    return module.exports;
  };
  const vendorAware = (id: string): unknown => {
    if (!id.startsWith('./vendor/') || id === './vendor/native-import.js') return require(id);
    const bundle = path.join(path.dirname(file), id);
    return require.cache[bundle]?.exports ?? run(bundle, 'library');
  };
  // They are named one by one, because under Bun they are not enumerable.
  const { cache, extensions, main, resolve } = require;
  const requireVendor: NodeJS.Require = Object.assign(vendorAware, { cache, extensions, main, resolve });
  return run(file, command);
}

// The build leaves only ASCII in a bundle, and that needs no decoding.
function wrapped(bundle: string): string {
  return withFile(bundle, (descriptor, size) => {
    const bytes = scratchOf(OPENING.length + size + CLOSING.length);
    bytes.write(OPENING, 'latin1');
    fill(descriptor, bytes.subarray(OPENING.length, -CLOSING.length));
    bytes.write(CLOSING, OPENING.length + size, 'latin1');
    return bytes.toString('latin1');
  });
}

// V8 compiles a function when it is first called, so a cache is worth most once the work has been done.
function saveLater(script: Script, cache: string, isLibrary: boolean): void {
  const save = (status = 0): void => {
    process.off('exit', save);
    if (status === 0) attempt(() => write(cache, script.createCachedData()));
  };
  process.on('exit', save);
  if (isLibrary) setTimeout(save, 0).unref();
}

// V8 does not check a cache's bytes, and crashes on damaged ones. So the file holds them twice: comparing the halves
// takes microseconds, where a checksum in JavaScript would take back much of what the cache saves.
function read(cache: string): Buffer | undefined {
  return withFile(cache, (descriptor, size) => {
    const data = fill(descriptor, scratchOf(size >> 1));
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    for (let at = 0; at < data.length; at += PIECE_BYTES) {
      const expected = data.subarray(at, at + PIECE_BYTES);
      if (!fill(descriptor, piece.subarray(0, expected.length)).equals(expected)) return undefined;
    }
    return data.length > 0 ? data : undefined;
  });
}

let scratch: Buffer | undefined;

// Touching new memory costs more than reading a file does, so one buffer serves for all. The next call overwrites it.
function scratchOf(size: number): Buffer {
  if (!scratch || scratch.length < size) scratch = Buffer.allocUnsafeSlow(size * 2);
  return scratch.subarray(0, size);
}

function withFile<T>(file: string, use: (descriptor: number, size: number) => T): T {
  const descriptor = fs.openSync(file, 'r');
  try {
    return use(descriptor, fs.fstatSync(descriptor).size);
  } finally {
    fs.closeSync(descriptor);
  }
}

function fill(descriptor: number, bytes: Buffer): Buffer {
  for (let done = 0; done < bytes.length; ) {
    const count = fs.readSync(descriptor, bytes, done, bytes.length - done, null);
    if (count === 0) throw new Error('The file ends early.');
    done += count;
  }
  return bytes;
}

function write(cache: string, data: Buffer): void {
  const folder = path.dirname(cache);
  const temporary = `${cache}.${process.pid}`;
  fs.writeFileSync(temporary, Buffer.concat([data, data]));
  fs.renameSync(temporary, cache);
  for (const file of fs.readdirSync(folder).map((name) => path.join(folder, name))) {
    if (fs.statSync(file).atimeMs < Date.now() - UNUSED_DAYS * 24 * 60 * 60 * 1000) fs.rmSync(file);
  }
}

/** A cache is code, so it is only used from a folder that nobody else can write to. */
function cacheFolder(): string | undefined {
  const { NODE_DISABLE_COMPILE_CACHE, NODE_V8_COVERAGE, TMPDIR, TEMP } = process.env;
  const user = process.getuid?.();
  const temporary = user === undefined ? TEMP : TMPDIR || '/tmp';
  if (NODE_DISABLE_COMPILE_CACHE || NODE_V8_COVERAGE || !temporary) return undefined;
  const folder = path.resolve(temporary, `xo-code-cache-${user ?? 'user'}`);
  return attempt(() => {
    if (!fs.existsSync(folder)) fs.mkdirSync(folder, { mode: 0o700 });
    const stats = fs.lstatSync(folder);
    const isPrivate = user === undefined || (stats.uid === user && (stats.mode & 0o022) === 0);
    return stats.isDirectory() && isPrivate ? folder : undefined;
  });
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
