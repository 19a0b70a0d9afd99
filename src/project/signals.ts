import path from 'node:path';
import { findRepository } from '../base/git-env';
import { isObject, type JsonObject, type JsonValue } from '../base/json';
import { relativePath, withForwardSlashes } from '../base/paths';
import type { Tree } from '../tree/tree';
import { findEntryFile, findStylesheet, findViteConfig } from './app-files';
import { type CodeStyle, readCodeStyle } from './code-style';
import { configuredFormatter } from './formatter-config';
import { findHooksFolder } from './git-hooks';
import { packageManagerOf } from './package-manager';
import { containsText, usesName } from './source-files';
import { readTsconfig, type Tsconfig } from './tsconfig';
import { isWorkspaceRoot, readPackage, workspaceAround } from './workspaces';

export type SignalValue = string | boolean | undefined;
export type SignalMap = Record<string, SignalValue>;

/** What a project looks like. Each signal is worked out when it is first read. */
export interface Signals {
  get(key: string): SignalValue;
  /** The keys that `xo signals` lists. */
  keys(): string[];
  /** The keys of those that package.json decides. */
  fromPackage(): string[];
}

const FRAMEWORKS = {
  nextjs: 'next',
  nuxt: 'nuxt',
  sveltekit: '@sveltejs/kit',
  nestjs: '@nestjs/core',
  react: 'react',
  vue: 'vue',
  svelte: 'svelte',
  express: 'express',
  fastify: 'fastify',
};

const BUNDLERS = ['vite', 'next', 'nuxt', 'astro', 'webpack', 'parcel', 'react-scripts', '@rsbuild/core', 'expo'];

const WELL_KNOWN_FILES = [
  ...['package.json', 'tsconfig.json', 'pnpm-workspace.yaml', 'turbo.json'],
  ...['Dockerfile', 'docker-compose.yml', 'docker-compose.yaml', '.env', '.env.example'],
  ...['prisma/schema.prisma', 'prisma.config.ts', 'drizzle.config.ts', 'vitest.config.ts'],
  ...['tailwind', 'next', 'vite', 'jest'].flatMap((tool) => [`${tool}.config.ts`, `${tool}.config.js`]),
  ...['js', 'mjs', 'cjs', 'ts'].flatMap((ending) => [`eslint.config.${ending}`, `prettier.config.${ending}`]),
  ...['', '.js', '.cjs', '.json', '.yml', '.yaml'].flatMap((ending) => [`.eslintrc${ending}`, `.prettierrc${ending}`]),
];

interface Project {
  tree: Tree;
  manifest: JsonObject;
  packages: Set<string>;
  get(key: string): SignalValue;
  style(): CodeStyle;
  tsconfig(): Tsconfig | undefined;
}

const NAMED: Record<string, (project: Project) => SignalValue> = {
  framework: ({ packages }) => Object.entries(FRAMEWORKS).find(([, name]) => packages.has(name))?.[0],
  packageManager: ({ tree }) => packageManagerOf(tree),
  language: ({ tree, packages }) =>
    tree.exists('tsconfig.json') || packages.has('typescript') ? 'typescript' : 'javascript',
  isMonorepo: ({ tree }) => isWorkspaceRoot(tree, tree.root),
  inWorkspace: ({ tree }) => workspaceAround(tree) !== undefined,
  projectName: ({ tree, manifest: { name } }) => (typeof name === 'string' && name ? name : path.basename(tree.root)),
  moduleType: ({ manifest }) => (manifest.type === 'module' ? 'module' : 'commonjs'),
  importExtension,
  tsconfigFile: ({ tsconfig }) => tsconfig()?.file,
  appEntryFile: ({ tree, get }) => findEntryFile(tree, get('framework')),
  appStylesheet: ({ tree, get }) => findStylesheet(tree, get('appEntryFile')?.toString()),
  buildTool,
  viteConfigFile: ({ tree }) => findViteConfig(tree),
  inGit: ({ tree }) => findRepository(tree.root) !== undefined,
  gitRoot({ tree }) {
    const top = findRepository(tree.root)?.root;
    return top && (relativePath(tree.root, top) || '.');
  },
  pathFromGitRoot({ tree }) {
    const top = findRepository(tree.root)?.root;
    return top && (relativePath(top, tree.root) || '.');
  },
  gitHooksFolder: ({ tree }) => findHooksFolder(tree.root),
  configuredFormatter: ({ tree }) => configuredFormatter(tree),
  codeQuotes: ({ style }) => style().quotes,
  codeSemicolons: ({ style }) => style().semicolons,
  codeIndentation: ({ style }) => style().indentation,
  codeLineEnding: ({ style }) => style().lineEnding,
};

/** The signals that are written `prefix:name`. */
const PREFIXED: Record<string, (project: Project, name: string) => SignalValue> = {
  file: ({ tree }, name) => isUnderRoot(name) && tree.exists(normalized(name)),
  pkg: ({ packages }, name) => packages.has(name) || undefined,
  script: ({ manifest }, name) => keysOf(manifest.scripts).includes(name) || undefined,
  version: ({ manifest }, name) =>
    sectionsOf(manifest)
      .map((section) => valueIn(section, name))
      .find(Boolean),
  major: ({ get }, name) => highestMajor(String(get(`version:${name}`))),
  contains({ tree }, name) {
    const [file = '', ...text] = name.split(':');
    return isUnderRoot(file) && containsText(tree, file, text.join(':'));
  },
  uses: ({ tree }, name) => usesName(tree, name),
  tsconfig: ({ tsconfig }, name) => valueIn(tsconfig()?.options, name),
  'tsconfig-base': ({ tsconfig }, name) => valueIn(tsconfig()?.inherited, name),
};

export const SIGNAL_NAMES = Object.keys(NAMED);

function readerOf(key: string): ((project: Project) => SignalValue) | undefined {
  const colon = key.indexOf(':');
  if (colon < 0) return Object.hasOwn(NAMED, key) ? NAMED[key] : undefined;
  const prefix = key.slice(0, colon);
  return Object.hasOwn(PREFIXED, prefix) ? (project) => PREFIXED[prefix]?.(project, key.slice(colon + 1)) : undefined;
}

export function isSignal(key: string): boolean {
  return readerOf(key) !== undefined;
}

/** @internal */
export function readSignals(tree: Tree): Signals {
  const manifest = readPackage(tree);
  const packages = packagesIn(manifest);
  const known = new Map<string, SignalValue>();
  const get = (key: string): SignalValue => {
    if (!known.has(key)) known.set(key, readerOf(key)?.(project));
    return known.get(key);
  };
  const style = once(() => readCodeStyle(tree));
  const project: Project = { tree, manifest, packages, get, style, tsconfig: once(() => readTsconfig(tree)) };
  const listed = (): string[] => [
    ...[...packages].map((name) => `pkg:${name}`),
    ...keysOf(manifest.scripts).map((name) => `script:${name}`),
  ];
  return {
    get,
    keys: () => [...SIGNAL_NAMES, ...WELL_KNOWN_FILES.map((file) => `file:${file}`), ...listed()],
    fromPackage: () => ['framework', 'language', 'isMonorepo', 'projectName', 'moduleType', ...listed()],
  };
}

/** @internal */
export function packagesIn(manifest: JsonObject): Set<string> {
  return new Set(sectionsOf(manifest).flatMap(keysOf));
}

function sectionsOf({ dependencies, devDependencies, peerDependencies }: JsonObject): (JsonValue | undefined)[] {
  return [dependencies, devDependencies, peerDependencies];
}

function keysOf(value: unknown): string[] {
  return isObject(value) ? Object.keys(value) : [];
}

function valueIn(object: JsonValue | undefined, key: string): SignalValue {
  const value = isObject(object) && Object.hasOwn(object, key) ? (object[key] ?? undefined) : undefined;
  return typeof value === 'string' || typeof value === 'boolean' ? value : JSON.stringify(value);
}

function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}

function normalized(file: string): string {
  return path.posix.normalize(withForwardSlashes(file));
}

function isUnderRoot(file: string): boolean {
  return !/^(\.\.(\/|$)|\/|\w:)/.test(normalized(file));
}

/** Undefined for a range with no upper end, such as `>=18`, and for a tag or a path. */
function highestMajor(range: string): string | undefined {
  const majors = range.split('||').map((part) => Number(/^\s*[~^=v]*(\d+)(\.\S*)?\s*$/.exec(part)?.[1]));
  return majors.some(Number.isNaN) ? undefined : String(Math.max(...majors));
}

function buildTool({ get, packages }: Project): string | undefined {
  // These use Vite in their own way, and take no Vite config.
  const ownTool = ['next', 'nuxt', 'astro'].find((name) => packages.has(name));
  if (ownTool) return ownTool;
  const hasPages = get('file:index.html') || /^(sveltekit|react|vue|svelte)$/.test(String(get('framework')));
  const isOnlyForTests = !hasPages && (packages.has('vitest') || get('framework') !== undefined);
  const other = BUNDLERS.find((name) => name !== 'vite' && packages.has(name));
  // In a workspace, the root may hold the dependency.
  const hasVite = get('viteConfigFile') || (packages.has('vite') && !other);
  return hasVite && !isOnlyForTests ? 'vite' : other;
}

function importExtension({ get, packages, style }: Project): string {
  const isModule = get('moduleType') === 'module';
  const inUse = style().importExtension;
  if (get('language') === 'javascript') {
    const isRunByNode = isModule && !BUNDLERS.some((name) => packages.has(name));
    return isRunByNode || inUse === '.js' ? '.js' : '';
  }
  const allowsTs = get('tsconfig:allowImportingTsExtensions') || get('tsconfig:rewriteRelativeImportExtensions');
  const isRequired =
    isModule && /^node(1[68]|[2-9]\d|next)$/i.test(String(get('tsconfig:moduleResolution') ?? get('tsconfig:module')));
  if (inUse === '.js' || (inUse === '.ts' && allowsTs)) return inUse;
  return !isRequired ? '' : allowsTs ? '.ts' : '.js';
}
