import type { XoError } from '../base/errors';
import { escapeRegex } from '../base/regex';
import { SHORTEST_TRACED } from '../prompts/secrets';

const HIDDEN = '***';
const LONGEST_PATTERN = 1000;

/** The secrets of one run, so that they can be kept out of what is stored and shown. */
export class Secrets {
  private readonly values = new Map<string, { isCertain: boolean }>();
  private readonly isSupplied = new Map<string, boolean>();

  /** An answer that only counts as a secret because an env action takes it is not certain: it may be a name. */
  add(value: unknown, isCertain = true): void {
    if (value === '' || value === undefined || this.values.get(String(value))?.isCertain) return;
    this.values.set(String(value), { isCertain });
  }

  /** A value that the generator may have supplied is never hidden, or it could hide what its commands do. */
  noteOrigin(value: unknown, isSupplied: boolean): void {
    if (!this.isSupplied.has(String(value))) this.isSupplied.set(String(value), isSupplied);
  }

  /** Whether `value` is a secret, or was built from one. */
  areIn(value: unknown): boolean {
    if (typeof value === 'object' && value !== null) return Object.values(value).some((item) => this.areIn(item));
    const text = String(value);
    const isIn = ([secret, { isCertain }]: [string, { isCertain: boolean }]): boolean =>
      (secret.length < SHORTEST_TRACED ? text === secret : text.includes(secret)) ||
      (isCertain && isWorkedIn(secret, text));
    return typeof value !== 'boolean' && [...this.values].some(isIn);
  }

  /** For a value that a template put in: `***` if it is a secret of any length, also in another letter case. */
  hideValue(value: string): string {
    const spelling = bare(value);
    const secrets = this.toHide();
    const isWhole = secrets.some((secret) => secret === value || (spelling !== '' && spelling === bare(secret)));
    return isWhole ? HIDDEN : without(secrets, value);
  }

  /** For a whole message, where a short or an uncertain secret can't be told from the words around it. */
  hide(text: string): string {
    return without(
      this.toHide().filter((secret) => this.values.get(secret)?.isCertain),
      text,
    );
  }

  hideIn(error: XoError): XoError {
    return Object.assign(error, { message: this.hide(error.message), hint: this.hide(error.hint) });
  }

  private toHide(): string[] {
    return [...this.values.keys()].filter((secret) => !this.isSupplied.get(secret));
  }
}

function without(secrets: string[], text: string): string {
  const traced = secrets.filter(({ length }) => length >= SHORTEST_TRACED).sort((a, b) => b.length - a.length);
  // A message may quote a value as JSON, as YAML or in a regex, with escapes.
  const spellings = traced.flatMap((secret) => [JSON.stringify(secret).slice(1, -1), escapeRegex(secret), secret]);
  return spellings.reduce((hidden, secret) => hidden.replaceAll(inAnyCase(secret), HIDDEN), text);
}

function inAnyCase(secret: string): RegExp | string {
  // A pattern has a greatest length, which a key in PEM form may pass.
  return secret.length > LONGEST_PATTERN ? secret : new RegExp(escapeRegex(secret), 'gi');
}

/** Through a case helper, or, if it is short, as a word of its own. */
function isWorkedIn(secret: string, text: string): boolean {
  const spelling = bare(secret);
  if (spelling.length >= SHORTEST_TRACED) return bare(text).includes(spelling);
  return new RegExp(`(?<![a-z0-9])${escapeRegex(secret)}(?![a-z0-9])`, 'i').test(text);
}

function bare(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
