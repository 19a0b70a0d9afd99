const SECRET_WORDS = /secret|token|passw(or)?d|passphrase|credential|(api|private|access)[^a-z]?key/i;
const SHORT_FOR_PASSWORD = /(^|[_.-])(pass|pwd|PASS|PWD)$|[a-z](Pass|Pwd)$/;

/** The length from which a secret is looked for inside other text. A shorter one turns up there by chance. */
export const SHORTEST_TRACED = 6;

/** It counts only for a typed answer: a yes or a choice gives nothing away, whatever its prompt is called. */
export function isSecretName(name: string): boolean {
  return SECRET_WORDS.test(name) || SHORT_FOR_PASSWORD.test(name);
}
