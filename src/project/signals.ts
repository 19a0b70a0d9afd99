import path from 'node:path';
import { isObject, type JsonObject } from '../base/json';
import { upwardFrom, withForwardSlashes } from '../base/paths';
import { readJsonObject } from '../tree/text-files';
import type { Tree } from '../tree/tree';

export type SignalValue = string | boolean | undefined;
export type SignalMap = Record<string, SignalValue>;

/** What a project looks like. Each signal is worked out when it is first read. */
export interface Signals {
  get(key: string): SignalValue;
  all(): SignalMap;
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

const LOCKFILES = {
  pnpm: ['pnpm-lock.yaml'],
  bun: ['bun.lock', 'bun.lockb'],
  yarn: ['yarn.lock'],
  npm: ['package-lock.json', 'npm-shrinkwrap.json'],
};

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
}

const NAMED: Record<string, (project: Project) => SignalValue> = {
  framework: ({ packages }) => Object.entries(FRAMEWORKS).find(([, name]) => packages.has(name))?.[0],
  packageManager,
  language: ({ tree, packages }) =>
    tree.exists('tsconfig.json') || packages.has('typescript') ? 'typescript' : 'javascript',
  isMonorepo: ({ tree }) => isWorkspaceRoot(tree, tree.root),
  inWorkspace: ({ tree }) => workspaceRootAbove(tree) !== undefined,
  projectName: ({ tree, manifest: { name } }) => (typeof name === 'string' && name ? name : path.basename(tree.root)),
};

export const SIGNAL_NAMES = Object.keys(NAMED);

export function isSignal(key: string): boolean {
  return Object.hasOwn(NAMED, key) || /^(file|pkg|script):/.test(key);
}

/** @internal */
export function readSignals(tree: Tree): Signals {
  const manifest = readJsonObject(tree, 'package.json') ?? {};
  const packages = packagesIn(manifest);
  const scripts = keysOf(manifest.scripts);
  const compute = (key: string): SignalValue => {
    const name = key.slice(key.indexOf(':') + 1);
    if (key.startsWith('pkg:')) return packages.has(name) || undefined;
    if (key.startsWith('script:')) return scripts.includes(name) || undefined;
    if (key.startsWith('file:')) return existsUnderRoot(tree, name);
    return Object.hasOwn(NAMED, key) ? NAMED[key]?.({ tree, manifest, packages }) : undefined;
  };
  const known = new Map<string, SignalValue>();
  const get = (key: string): SignalValue => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key);
  };
  const listed = (): string[] => [
    ...[...packages].map((name) => `pkg:${name}`),
    ...scripts.map((name) => `script:${name}`),
  ];
  const keys = (): string[] => [...SIGNAL_NAMES, ...WELL_KNOWN_FILES.map((file) => `file:${file}`), ...listed()];
  const fromPackage = (): string[] => ['framework', 'language', 'isMonorepo', 'projectName', ...listed()];
  return { get, fromPackage, all: () => Object.fromEntries(keys().map((key) => [key, get(key)])) };
}

/** @internal */
export function packagesIn({ dependencies, devDependencies, peerDependencies }: JsonObject): Set<string> {
  return new Set([dependencies, devDependencies, peerDependencies].flatMap(keysOf));
}

function keysOf(value: unknown): string[] {
  return isObject(value) ? Object.keys(value) : [];
}

function existsUnderRoot(tree: Tree, file: string): boolean {
  const relative = path.posix.normalize(withForwardSlashes(file));
  return !/^(\.\.(\/|$)|\/|\w:)/.test(relative) && tree.exists(relative);
}

function packageManager({ tree }: Project): string {
  const top = workspaceRootAbove(tree) ?? tree.root;
  const folders = [...upwardFrom(tree.root)].filter((folder) => folder.length >= top.length);
  for (const folder of folders) {
    const field = readJsonObject(tree, path.join(folder, 'package.json'))?.packageManager;
    const named = String(field).split('@')[0] ?? '';
    if (Object.hasOwn(LOCKFILES, named)) return named;
  }
  for (const folder of folders) {
    const isLocked = (files: string[]): boolean => files.some((file) => tree.exists(path.join(folder, file)));
    const found = Object.entries(LOCKFILES).find(([, files]) => isLocked(files));
    if (found) return found[0];
  }
  return 'npm';
}

function workspaceRootAbove(tree: Tree): string | undefined {
  for (const folder of upwardFrom(tree.root)) {
    if (folder !== tree.root && isWorkspaceRoot(tree, folder)) return folder;
    if (tree.exists(path.join(folder, '.git'))) return undefined;
  }
  return undefined;
}

function isWorkspaceRoot(tree: Tree, folder: string): boolean {
  if (tree.exists(path.join(folder, 'pnpm-workspace.yaml'))) return true;
  return Boolean(readJsonObject(tree, path.join(folder, 'package.json'))?.workspaces);
}
