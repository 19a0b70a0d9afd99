import { lineAt } from '../base/lines';
import type { Merged } from './diff/merge';
import { lineStartAt } from './text/splices';
import type { Token } from './token';

/** Where a text stops being valid. Lines and columns count from 1. */
export interface SyntaxProblem {
  line: number;
  column: number;
  reason: string;
}

/** What xo knows about one kind of file. Each format is listed in registry.ts. */
export interface Format {
  covers(file: string): boolean;
  /** `before` is the file's earlier text, which shows the dialect that it is written in. */
  findSyntaxError?(text: string, file: string, before?: string): SyntaxProblem | undefined;
  /** Two texts whose tokens have the same keys mean the same. Undefined for a text that can't be read. */
  tokens?(text: string, file: string): Token[] | undefined;
  /** A quick reading that loads no parser and takes any part of a file. It is good for searching, but may be wrong. */
  roughTokens?(text: string, file: string): Token[];
  /** How many keys are hidden by a later one of the same name, where the language allows that. */
  countDuplicateKeys?(text: string, file: string): number;
  /** Merges by structure. `byLines` is the result of merging line by line. Undefined if a version can't be read. */
  merge?(versions: Versions, byLines: Merged): Merged | undefined;
  /** Reverts by structure where `byLines` can't, or would get it wrong. */
  revert?(before: string, after: string, current: string, file: string, byLines: Revert): string | undefined;
}

/** Takes the change from `before` to `after` out of `current`. Undefined if that can't be done safely. */
export type Revert = (before: string, after: string, current: string) => string | undefined;

/** The three texts of a merge. */
export interface Versions {
  base: string;
  yours: string;
  theirs: string;
}

export function problemAt(text: string, offset: number, reason: string): SyntaxProblem {
  return { line: lineAt(text, offset), column: offset - lineStartAt(text, offset) + 1, reason };
}
