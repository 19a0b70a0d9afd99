import { OWN_NAME } from '../../../base/invocation';
import { shellWord } from '../../../base/words';
import { isSecretName, SHORTEST_TRACED } from '../../../prompts/secrets';
import { replyAsText } from './as-text';
import { takesEnter } from './from-line';
import type { Reply } from './prompt-runner';

/** The words after `xo`, given each answer as `name=text`. */
type RepeatCommand = (answers: string[]) => string[];

/** Says how to make the same run without questions. Undefined if a command line can't give one of the answers. */
export async function describeRepeat(replies: Reply[], command: RepeatCommand): Promise<string | undefined> {
  const secrets = replies.filter(
    ({ question }) => question.type === 'password' || (!takesEnter(question) && isSecretName(question.name ?? '')),
  );
  const traced = secrets.map(({ value }) => String(value)).filter((text) => text.length >= SHORTEST_TRACED);
  const answers = new Map<string, string>();
  const leftOut = new Set<string>();
  for (const reply of replies) {
    const { name = '' } = reply.question;
    const text = await replyAsText(reply);
    if (secrets.includes(reply) || traced.some((secret) => text?.includes(secret))) leftOut.add(name);
    // A name that is asked again, as in a loop, can be given only one answer.
    else if (text === undefined || (answers.get(name) ?? text) !== text) return undefined;
    else answers.set(name, text);
  }
  const words = command([...answers].map(([name, text]) => `${name}=${text}`));
  const note = leftOut.size > 0 ? `\nSecrets are left out. Give them by name too: ${[...leftOut].join(', ')}` : '';
  return `To run it without questions:\n  ${OWN_NAME} ${words.map((word) => shellWord(word)).join(' ')}${note}`;
}
