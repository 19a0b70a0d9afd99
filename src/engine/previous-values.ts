import { findRepository } from '../base/git-env';
import { relativePath } from '../base/paths';
import { NO_FINAL_BREAK } from '../formats/text/final-break';
import { isSecretName } from '../prompts/secrets';
import { ignoredByFiles } from '../transaction/change-tracking/gitignore';
import { foldersAbove } from '../tree/folders';
import type { Secrets } from './secrets';

const LONGEST_VALUE = 2000;
const PRIVATE_FILE = /(?:^|[/.])(?:env|local|npmrc)(?:\.[^/]*)?$/i;
/** A user's name in a URL, a key or a login by its name, or a word that is too long to be a name. */
const LOOKS_SECRET = /:\/\/[^\s/]*@|(?:\b|_)(?:key|auth|dsn|pass|pwd)(?:\b|_)|[a-z]Key\b|(?=[a-z]{0,19}\d)[a-z\d]{20}/i;

/** What one edit unit replaced. `value` is undefined if its format can't put it back. */
export interface PreviousValue {
  label: string;
  value: string | undefined;
}

/** Decides which of the values that edits replace go into a record. Records are committed, so none may be a secret. */
export class PreviousValues {
  private isIgnored: ((file: string) => boolean) | undefined;

  constructor(
    private readonly root: string,
    private readonly secrets: Secrets,
  ) {}

  /** Null for a value that is left out. */
  toRecord(file: string, { label, value }: PreviousValue): string | null {
    if (value === NO_FINAL_BREAK) return value;
    if (value === undefined || value.length > LONGEST_VALUE || this.secrets.areIn(value)) return null;
    const looksSecret = [label, value].some((text) => isSecretName(text) || LOOKS_SECRET.test(text));
    return looksSecret || isSecretName(file) || PRIVATE_FILE.test(file) || this.isKeptOutOfGit(file) ? null : value;
  }

  private isKeptOutOfGit(file: string): boolean {
    if (!this.isIgnored) {
      const top = findRepository(this.root)?.root ?? this.root;
      const prefix = relativePath(top, this.root);
      this.isIgnored = ignoredByFiles(top, { prefix: prefix && `${prefix}/` });
    }
    return [...foldersAbove(file).map((folder) => `${folder}/`), file].some(this.isIgnored);
  }
}
