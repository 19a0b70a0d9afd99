import { type Ask, type Host, type InterruptCheck, interruptCheck } from '../base/host';
import { visible, withoutPadding } from '../base/words';
import type { Run } from '../transaction/run';
import { Consent } from './consent';
import type { AnswerOptions, SourceOptions } from './options';
import { PreviousValues } from './previous-values';
import type { IsProjectCode } from './risky-files';
import { Secrets } from './secrets';
import { WrittenFiles } from './written-files';

export interface RunContextOptions extends Pick<AnswerOptions, 'yes'>, Pick<SourceOptions, 'trust'> {
  host: Host;
  /** Whether a front end loads the file at this path from the root as code. A fetched generator needs consent for it. */
  isProjectCode?: IsProjectCode | undefined;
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
  readonly isProjectCode: IsProjectCode;
  /** For long loops. It throws once Ctrl-C has been pressed. */
  readonly allowInterrupt: InterruptCheck;
  readonly previousValues: PreviousValues;

  constructor(
    readonly run: Run,
    { host, yes = false, trust = false, isProjectCode = () => false }: RunContextOptions,
  ) {
    this.host = host;
    this.yes = yes;
    this.allowInterrupt = interruptCheck(host);
    this.ask = yes ? undefined : host.ask;
    this.consent = new Consent(trust || run.dryRun, this.ask);
    this.previousValues = new PreviousValues(run.tree.root, this.secrets);
    this.written = new WrittenFiles(run.tree, (message) => host.warn(this.secrets.hide(message)));
    this.isProjectCode = isProjectCode;
  }

  /** Prints the line that stands for a step in a dry run. */
  previewStep(type: string, summary: string): void {
    if (!this.run.dryRun) return;
    const line = visible(withoutPadding(this.secrets.hide(`[dry-run] ${type}: ${summary}`)));
    // A line break in a command must not make what follows it look like another step.
    this.host.step(line.replaceAll('\n', '\n    '));
  }
}
