#!/usr/bin/env node
import path from 'node:path';
import { requireCached } from '../cli/code-cache';

/** Set by the build: a hash of the bundles. */
declare const XO_BUILD: string;

// Loading a bundle takes time in proportion to its size, so the commands that run generators have smaller ones.
const BUNDLES = new Map([
  ['add', 'cli-generate'],
  ['create', 'cli-generate'],
  ['run', 'cli-generate'],
  ['turbo', 'cli-generate'],
  ['plop', 'cli-plop'],
  ['hygen', 'cli-hygen'],
]);

const [, , first = '', ...rest] = process.argv;
// These take a shorter way through the code, so a cache made by one of them would lack what a real run needs.
const isPartial = rest.some((word) => ['--dry', '--dry-run', '--diff', '--help', '-h'].includes(word));
const command = isPartial || !/^[a-z]*$/.test(first) ? 'partial' : first;

requireCached(path.join(__dirname, `${BUNDLES.get(first) ?? 'cli'}.js`), { build: XO_BUILD, command });
