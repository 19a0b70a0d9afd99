// Plop leaves two things out without a word: a tag whose name has no value, and the dotfiles in a template folder.
// Plopfiles do both on purpose too, so xo warns only where the generator's own code shows no sign of that.
import fs from 'node:fs';
import path from 'node:path';
import { shownPath } from '../../base/paths';
import { escapeRegex } from '../../base/regex';
import type { Generator } from './plopfile';
import { listOf } from './prompts/question';

/** Every plopfile has these as keys, so as keys they say nothing about its data. */
const PLOP_KEYS = /^(name|message|description|type|path|value|data|default|choices|template|base|pattern|actions)$/;
const MOST_NAMED = 5;

/** What one run of a generator leaves out. */
export class Omissions {
  private code: string | undefined;
  private readonly expectedNames = new Map<string, boolean>();
  private readonly dotfiles = new Map<string, string[]>();
  private readonly usedTemplates: string[] = [];

  constructor(private readonly generator: Generator) {}

  /** Whether a name that has no value in this run may have one in another: a prompt has it, or the code sets it. */
  readonly isExpectedName = (name: string): boolean => {
    const isExpected = this.expectedNames.get(name) ?? (this.isPromptName(name) || this.isSetByCode(name));
    this.expectedNames.set(name, isExpected);
    return isExpected;
  };

  noteTemplate(file: string): void {
    this.usedTemplates.push(file);
  }

  /** `place` is the addMany action that left them out. */
  noteDotfiles(place: string, files: string[]): void {
    if (files.length > 0) this.dotfiles.set(place, files);
  }

  /** To be called after the last action, since a later one may add a dotfile that an earlier one left out. */
  dotfileWarnings(): string[] {
    if (this.dotfiles.size === 0) return [];
    const used = new Set(this.usedTemplates.map((file) => path.resolve(file)));
    const isNamed = (file: string): boolean =>
      new RegExp(`[/'"\`]${escapeRegex(path.basename(file))}['"\`]`).test(this.sourceCode());
    return [...this.dotfiles].flatMap(([place, files]) => {
      const leftOut = files.filter((file) => !used.has(path.resolve(file)) && !isNamed(file)).map(shownPath);
      if (leftOut.length === 0) return [];
      const more = leftOut.length > MOST_NAMED ? ` and ${leftOut.length - MOST_NAMED} more` : '';
      const advice = 'Add globOptions: { dot: true } to include them, or dot: false if that is meant.';
      return `${place}: Dotfiles were left out: ${leftOut.slice(0, MOST_NAMED).join(', ')}${more}. ${advice}`;
    });
  }

  private isPromptName(name: string): boolean {
    const { prompts = [] } = this.generator.config;
    return typeof prompts !== 'function' && listOf(prompts ?? []).some((one) => one.name?.split('.')[0] === name);
  }

  private isSetByCode(name: string): boolean {
    const word = escapeRegex(name);
    const spellings = [`\\.${word}\\s*(\\?\\?|\\|\\|)?=(?!=)`, `['"]${word}['"]`];
    if (!PLOP_KEYS.test(name)) spellings.push(`[{,]\\s*${word}\\s*[:,}]`);
    return new RegExp(spellings.join('|')).test(this.sourceCode());
  }

  /** The plopfile and the generator's functions, which may be in other files, without their templates' tags. */
  private sourceCode(): string {
    if (this.code !== undefined) return this.code;
    const { config, plopfile } = this.generator;
    const parts: unknown[] = [config.prompts, config.actions].flat();
    const functions = parts.flatMap((part) => [part, ...Object.values(Object(part))]).filter(isFunction);
    const isFile = fs.statSync(plopfile.file, { throwIfNoEntry: false })?.isFile();
    const texts = [isFile ? fs.readFileSync(plopfile.file, 'utf8') : '', ...functions.map(String)];
    this.code = texts.join('\n').replace(/\{\{.*?\}\}/g, '');
    return this.code;
  }
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}
