// Start-up time is module loading, so every heavy library is reached through here and loads on first use.
// The build makes one file in dist/vendor/ for each package that this file requires.

export const load = {
  acorn: (): typeof import('acorn') => require('acorn'),
  babelParser: (): typeof import('@babel/parser') => require('@babel/parser'),
  handlebars: (): typeof import('handlebars') => require('handlebars'),
  ignore: (): typeof import('ignore') => require('ignore'),
  inquirer: (): typeof import('inquirer').default => require('inquirer').default,
  jiti: (): typeof import('jiti') => require('jiti'),
  jsonc: (): typeof import('jsonc-parser') => require('jsonc-parser'),
  levenshtein: (): typeof import('fastest-levenshtein') => require('fastest-levenshtein'),
  picocolors: (): typeof import('picocolors') => require('picocolors'),
  resolve: (): typeof import('resolve') => require('resolve'),
  tinyglobby: (): typeof import('tinyglobby') => require('tinyglobby'),
  titleCase: (): typeof import('title-case') => require('title-case'),
  picomatch: (): typeof import('picomatch') => require('picomatch'),
  yaml: (): typeof import('yaml') => require('yaml'),
  json5: (): typeof import('json5') => require('json5').default ?? require('json5'),
  nativeImport: (): typeof import('./native-import') => require('./native-import'),

  // The versions that give Hygen's bytes.
  changeCase3: (): typeof import('change-case-3') => require('change-case-3'),
  ejs: (): typeof import('ejs') => require('ejs'),
  enquirer: (): unknown => require('enquirer'),
  frontMatter: (): typeof import('front-matter').default => require('front-matter'),
  ignoreWalk: (): { sync(options: { path: string; ignoreFiles: string[] }): string[] } => require('ignore-walk'),
  inflection: (): typeof import('inflection') => require('inflection'),
  yargsParser: (): typeof import('yargs-parser') => require('yargs-parser'),

  // These parts of Node take milliseconds to load, too.
  childProcess: (): typeof import('node:child_process') => require('node:child_process'),
  crypto: (): typeof import('node:crypto') => require('node:crypto'),
  os: (): typeof import('node:os') => require('node:os'),
};

/** What a Hygen hook may require without having installed it, because Hygen did. */
export const HYGEN_PACKAGES: Record<string, () => unknown> = {
  chalk: () => require('chalk'),
  'change-case': load.changeCase3,
  debug: () => require('debug'),
  ejs: load.ejs,
  enquirer: load.enquirer,
  execa: () => require('execa'),
  'front-matter': load.frontMatter,
  'fs-extra': () => require('fs-extra'),
  'ignore-walk': load.ignoreWalk,
  inflection: load.inflection,
  'js-yaml': () => require('js-yaml'),
  ora: () => require('ora'),
  'yargs-parser': load.yargsParser,
};
