import type { XoError } from '../base/errors';
import type { Prompt } from './schema';

const SECRET_WORDS = /secret|token|passw(or)?d|passphrase|credential|(api|private|access)[^a-z]?key/i;
// A shorter one turns up inside other answers by chance.
const SHORTEST_TRACED = 6;
const HIDDEN = '***';

export function isSecretName(name: string): boolean {
  return SECRET_WORDS.test(name);
}

/** A yes or a choice gives nothing away, whatever its prompt is called. */
export function isTyped({ type }: Prompt): boolean {
  return type === 'input' || type === 'number' || type === 'password';
}

export function isSecretPrompt(prompt: Prompt): boolean {
  return prompt.secret || prompt.type === 'password' || (isTyped(prompt) && isSecretName(prompt.name));
}

/** The secrets of one run, so that they can be kept out of what is stored and shown. */
export class Secrets {
  private readonly values = new Map<string, { isCertain: boolean }>();

  /** An answer that only counts as a secret because an env action takes it is not certain: it may be a name. */
  add(value: unknown, isCertain = true): void {
    if (value === '' || value === undefined || this.values.get(String(value))?.isCertain) return;
    this.values.set(String(value), { isCertain });
  }

  /** Whether `value` is a secret, or was built from one. */
  areIn(value: unknown): boolean {
    if (typeof value === 'object' && value !== null) return Object.values(value).some((item) => this.areIn(item));
    const text = String(value);
    const isIn = (secret: string): boolean =>
      secret.length < SHORTEST_TRACED ? text === secret : text.includes(secret);
    return typeof value !== 'boolean' && [...this.values.keys()].some(isIn);
  }

  /** For a value that a template put in: `***` if it is a secret of any length, also in another letter case. */
  hideValue(value: string): string {
    const spelling = bare(value);
    const isRespelt = (secret: string): boolean => spelling !== '' && spelling === bare(secret);
    return this.areIn(value) || [...this.values.keys()].some(isRespelt) ? HIDDEN : value;
  }

  /** For a whole message, where a short or an uncertain secret can't be told from the words around it. */
  hide(text: string): string {
    let hidden = text;
    for (const [value, { isCertain }] of this.values) {
      if (isCertain && value.length >= SHORTEST_TRACED) hidden = hidden.replaceAll(value, HIDDEN);
    }
    return hidden;
  }

  hideIn(error: XoError): XoError {
    return Object.assign(error, { message: this.hide(error.message), hint: this.hide(error.hint) });
  }
}

function bare(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
