import type { Merged } from './diff/merge';

/** Where a text stops being valid. Lines and columns count from 1. */
export interface SyntaxProblem {
  line: number;
  column: number;
  reason: string;
}

/** What xo knows about one kind of file. Each format is listed in registry.ts. */
export interface Format {
  covers(file: string): boolean;
  findSyntaxError?(text: string, file: string): SyntaxProblem | undefined;
  merge?(base: string, yours: string, theirs: string, file: string): Merged | undefined;
}
