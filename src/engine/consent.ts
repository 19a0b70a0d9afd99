import { XoError } from '../base/errors';
import type { Ask } from '../base/host';
import { listed, visible, withoutPadding } from '../base/words';
import type { ProgramEffect } from './effects';

const MOST_SCRIPT_LINES = 300;

/** One thing that a fetched generator may do only with consent. */
export interface ConsentItem {
  /** A line such as `command: npm install`. */
  summary: string;
  script?: ProgramEffect['script'];
}

/** Gets consent before a fetched generator, or anything that it calls, runs code or changes code that xo would run. */
export class Consent {
  private readonly allowed = new Set<string>();

  /** `isGiven` stands for `--trust`, and for a preview, which needs none. */
  constructor(
    readonly isGiven: boolean,
    private readonly ask: Ask | undefined,
  ) {}

  /** `source` is undefined for a generator that is trusted. What was allowed once in this run is not asked again. */
  async confirm(source: string | undefined, items: ConsentItem[]): Promise<void> {
    if (this.isGiven || source === undefined) return;
    const keyOf = ({ summary, script }: ConsentItem): string => JSON.stringify([source, summary, script?.path]);
    const unseen = new Map(items.map((item) => [keyOf(item), item]));
    for (const key of unseen.keys()) if (this.allowed.has(key)) unseen.delete(key);
    if (unseen.size === 0) return;
    const scripts = [...unseen.values()].flatMap(({ script }) => script ?? []);
    const summaries = [...unseen.values()].map(({ summary }) => withoutPadding(summary));
    const request = visible(`${source} comes from git, and would run code on this machine:${listed(summaries)}`);
    // The scripts come first, so that a long one can't push the list off the screen.
    const details = [...scripts.map((script) => visible(quoted(script))), request].join('\n\n');
    const question = { name: 'xo:trust', type: 'confirm', message: 'Allow that?', details, default: false } as const;
    if ((await this.ask?.(question)) !== true) {
      const reading =
        scripts.length > 0 ? `\nYou can read its scripts at:${listed(scripts.map(({ path }) => path))}` : '';
      throw new XoError('UNTRUSTED', this.ask ? `${source} was not allowed to run its code.` : request, {
        hint: `If you trust its author, add --trust. --diff shows all that it would do, and needs no trust.${reading}`,
      });
    }
    for (const key of unseen.keys()) this.allowed.add(key);
  }
}

function quoted({ path, text }: NonNullable<ProgramEffect['script']>): string {
  if (text === undefined) return `${path} is a binary program, which can't be shown.`;
  const lines = withoutPadding(text.trimEnd()).split(/\r?\n/);
  const more = lines.length - MOST_SCRIPT_LINES;
  const shown = lines.slice(0, MOST_SCRIPT_LINES).map((line) => `  | ${line}`);
  return [`${path}:`, ...shown, ...(more > 0 ? [`  There are ${more} more lines in that file.`] : [])].join('\n');
}
