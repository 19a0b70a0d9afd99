import { XoError } from '../base/errors';
import type { Ask } from '../base/host';
import { listed } from '../base/words';

/** Gets consent before a fetched generator, or anything that it calls, runs a command or a script. */
export class Consent {
  private readonly allowed = new Set<string>();

  constructor(
    private readonly isGiven: boolean,
    private readonly ask: Ask | undefined,
  ) {}

  async confirm(untrustedSource: string | undefined, programs: string[]): Promise<void> {
    const unseen = programs.filter((program) => !this.allowed.has(`${untrustedSource} ${program}`));
    if (this.isGiven || untrustedSource === undefined || unseen.length === 0) return;
    const details = `${untrustedSource} comes from git, and would run on this machine:${listed(unseen.map(visible))}`;
    const question = { name: 'xo:trust', type: 'confirm', message: 'Allow that?', details, default: false } as const;
    if ((await this.ask?.(question)) !== true) {
      throw new XoError('UNTRUSTED', this.ask ? `${untrustedSource} was not allowed to run its commands.` : details, {
        hint: 'If you trust its author, add --trust. --diff shows all that it would do, and needs no trust.',
      });
    }
    for (const program of unseen) this.allowed.add(`${untrustedSource} ${program}`);
  }
}

// Control characters could move the cursor and hide a part of the command.
function visible(text: string): string {
  return text.replace(/[^\P{C}\n\t]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
