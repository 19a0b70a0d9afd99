import type { Ask, Host } from '../base/host';
import type { Run } from '../transaction/run';
import { Consent } from './consent';
import type { AnswerOptions, SourceOptions } from './options';
import { Secrets } from './secrets';

export interface RunContextOptions extends Pick<AnswerOptions, 'yes'>, Pick<SourceOptions, 'trust'> {
  host: Host;
}

/** What all the generators of one run or update share. */
export class RunContext {
  readonly host: Host;
  readonly yes: boolean;
  /** Undefined when nobody is to be asked. */
  readonly ask: Ask | undefined;
  readonly consent: Consent;
  readonly secrets = new Secrets();

  constructor(
    readonly run: Run,
    { host, yes = false, trust = false }: RunContextOptions,
  ) {
    this.host = host;
    this.yes = yes;
    this.ask = yes ? undefined : host.ask;
    this.consent = new Consent(trust || run.dryRun, this.ask);
  }
}
