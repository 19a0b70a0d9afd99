#!/usr/bin/env node
import path from 'node:path';
import { requireCached } from '../cli/code-cache';

/** Set by the build: a hash of the bundles. */
declare const XO_BUILD: string;

const [, , first = '', ...rest] = process.argv;
// These take a shorter way through the code, so a cache made by one of them would lack what a real run needs.
const isPartial = rest.some((word) => ['--dry', '--dry-run', '--diff', '--help', '-h'].includes(word));
const command = isPartial || !/^[a-z]*$/.test(first) ? 'partial' : first;

requireCached(path.join(__dirname, 'cli.js'), { build: XO_BUILD, command });
