import { type Ask, type Host, stopIfInterrupted } from '../base/host';
import { visible } from '../base/words';
import type { Run } from '../transaction/run';
import { Consent } from './consent';
import type { AnswerOptions, SourceOptions } from './options';
import { Secrets } from './secrets';
import { WrittenFiles } from './written-files';

const INTERRUPT_CHECK_MILLISECONDS = 50;

export interface RunContextOptions extends Pick<AnswerOptions, 'yes'>, Pick<SourceOptions, 'trust'> {
  host: Host;
  /** Whether a front end loads the file at this path from the root as code. A fetched generator needs consent for it. */
  isProjectCode?: ((file: string) => boolean) | undefined;
}

/** What all the generators of one run or update share. */
export class RunContext {
  readonly host: Host;
  readonly yes: boolean;
  /** Undefined when nobody is to be asked. */
  readonly ask: Ask | undefined;
  readonly consent: Consent;
  readonly secrets = new Secrets();
  readonly written: WrittenFiles;
  readonly isProjectCode: (file: string) => boolean;
  private lastInterruptCheck = Date.now();

  constructor(
    readonly run: Run,
    { host, yes = false, trust = false, isProjectCode = () => false }: RunContextOptions,
  ) {
    this.host = host;
    this.yes = yes;
    this.ask = yes ? undefined : host.ask;
    this.consent = new Consent(trust || run.dryRun, this.ask);
    this.written = new WrittenFiles(run.tree, (message) => host.warn(this.secrets.hide(message)));
    this.isProjectCode = isProjectCode;
  }

  /** For long loops: Node sees Ctrl-C only between turns of the event loop, so this gives it one now and then. */
  async allowInterrupt(): Promise<void> {
    if (Date.now() - this.lastInterruptCheck < INTERRUPT_CHECK_MILLISECONDS) return;
    await stopIfInterrupted(this.host);
    this.lastInterruptCheck = Date.now();
  }

  /** Prints the line that stands for a step in a dry run. */
  previewStep(type: string, summary: string): void {
    // A line break in a command must not make what follows it look like another step.
    const line = `[dry-run] ${type}: ${summary}`.replaceAll('\n', '\n    ');
    if (this.run.dryRun) this.host.step(visible(this.secrets.hide(line)));
  }
}
