// The second choice is a password with an unescaped "/": no valid URL, but an error message still quotes it.
const USER_IN_URL = /(ssh)?:\/\/([^\s/]*|[^\s/:@[]+:(?!\d*\/)[^\s@]*)@/gi;
const PASSWORD_IN_SCP_FORM = /^([\w.-]+):[^\s/@]+(?=@[\w.-]+:)/;

/** `text` with the credentials taken out of every URL in it. An ssh user is part of the address, so it stays. */
export function withoutCredentials(text: string): string {
  return text
    .replace(USER_IN_URL, (_match, ssh: string | undefined, user: string) =>
      ssh ? `${ssh}://${user.replace(/:.*/, '')}@` : '://',
    )
    .replace(PASSWORD_IN_SCP_FORM, '$1');
}

export function holdsPassword(url: string): boolean {
  return /^https?:\/\/[^/]*:[^/]*@/.test(url);
}
