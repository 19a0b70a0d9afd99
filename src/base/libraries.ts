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

  picomatch: (): typeof import('picomatch') => require('picomatch'),
  yaml: (): typeof import('yaml') => require('yaml'),
  json5: (): typeof import('json5') => require('json5').default ?? require('json5'),
  nativeImport: (): typeof import('./native-import') => require('./native-import'),

  // These parts of Node take milliseconds to load, too.
  childProcess: (): typeof import('node:child_process') => require('node:child_process'),
  crypto: (): typeof import('node:crypto') => require('node:crypto'),
};
