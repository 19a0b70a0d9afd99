// A generator is committed and shared, so the values in a .env file and private keys must not get into it.
import { readEnv } from '../../../formats/env/edit';
import { isSecretName } from '../../../prompts/secrets';

/** Whether a file holds real settings, as opposed to an example that is meant to be shared. */
export function isPrivateEnvFile(file: string): boolean {
  const isEnv = /(?:^|\/)(?:\.env(?:\.[^/]+|rc)?|[^/]+\.env|\.dev\.vars)$/.test(file);
  return isEnv && !/[./](?:example|sample|template|dist)\b[^/]*$|\.(?:[cm]?[jt]s|json)$/.test(`/${file}`);
}

export function holdsCredentials(text: string, file: string): boolean {
  if (/-----BEGIN [A-Z ]*PRIVATE KEY[A-Z ]*-----(?:\s|\\n)+[\w+/]/.test(text)) return true;
  return (
    /(?:^|\/)\.(?:npmrc|yarnrc(?:\.yml)?|netrc|pypirc)$/.test(file) &&
    /(?:token|password|_auth)["\s=:]+(?!["\s=:]|\$\{)/i.test(text)
  );
}

export function variablesIn(text: string): Map<string, string> {
  const keys = Array.from(text.matchAll(/^\s*(?:export\s+)?([\w.-]+)\s*=/gm), ([, key = '']) => key);
  return new Map(
    keys.flatMap((key) => {
      const value = readEnv(text, key);
      return value === undefined ? [] : [[key, value] as const];
    }),
  );
}

/** Whether a value can't be a secret: a switch, a small number, or nothing but the name. */
export function isHarmless(key: string, value: string, isName: (word: string) => boolean): boolean {
  if (isSecretName(key) || /(?:^|_)(?:KEY|PIN|CODE|SALT)(?:_|$)/i.test(key)) return value === '';
  return /^(?:true|false|on|off|\d{0,5})$/i.test(value) || isName(value.replace(/^\//, ''));
}
