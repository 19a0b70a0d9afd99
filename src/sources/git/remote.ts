import path from 'node:path';
import { load } from '../../base/libraries';
import { holdsPassword } from './credentials';
import { gitFailure, needsAnswers, remoteFailure } from './failures';
import { type GitOptions, type GitResult, runGit } from './process';
import { LIST_SETTINGS, listProjectSettings, settingsToCarry } from './project-config';

interface RemoteSettings {
  url: string;
  /** An empty folder for this fetch alone. */
  scratch: string;
  /** The folder whose git config applies. */
  project: string | undefined;
  signal: AbortSignal | undefined;
  silenceMilliseconds: number;
  /** Whether git may ask questions on the terminal. */
  mayAsk: boolean;
  /** Called when git failed for want of an answer that it was not allowed to ask for. */
  onQuestion(): void;
}

const NO_QUESTIONS = {
  GIT_TERMINAL_PROMPT: '0',
  GCM_INTERACTIVE: 'never',
  SSH_ASKPASS: undefined,
  SSH_ASKPASS_REQUIRE: 'never',
};

/** Runs git against one remote and the bare repositories, in a scratch folder, that receive its objects. */
export class Remote {
  private repositories = 0;
  private projectEnvironment: NodeJS.ProcessEnv | undefined;
  private quietEnvironment: NodeJS.ProcessEnv | undefined;

  constructor(readonly settings: RemoteSettings) {}

  // Named even before it exists, which keeps git from using a repository that lies above the cache.
  private gitDirectory(): string {
    return path.join(this.settings.scratch, `${this.repositories}.git`);
  }

  /** Starts an empty repository, which later commands use. It must hash objects as the remote does. */
  async startRepository(sampleHash = ''): Promise<void> {
    this.repositories++;
    const env = { GIT_DEFAULT_HASH: sampleHash.length === 64 ? 'sha256' : 'sha1' };
    await this.local(['init', '--quiet', '--bare', '--template='], { env });
  }

  /** Runs a command that needs no network. */
  async local(args: string[], options: Partial<GitOptions> = {}): Promise<Buffer> {
    const result = await this.run(args, options);
    if (result.outcome !== 'done') throw gitFailure(this.settings.url, result.stderr);
    return result.stdout;
  }

  /** The one line that a command prints, or undefined when it fails. */
  async lookUp(args: string[]): Promise<string | undefined> {
    const result = await this.run(args, {});
    return result.outcome === 'done' ? result.stdout.toString().trim() : undefined;
  }

  /** Runs `git <command> -- <url> <operands>`. */
  async contact(command: string[], operands: string[]): Promise<string> {
    const { url, mayAsk, silenceMilliseconds, onQuestion } = this.settings;
    this.projectEnvironment ??= await this.readProjectConfig();
    const config = [
      // Keeping the pack makes git report progress on small fetches too, so that slow is not taken for silent.
      'fetch.unpackLimit=1',
      'gc.auto=0',
      'maintenance.auto=false',
      // git's own limit serves while the user may be typing, and ends a git whose xo was killed.
      'http.lowSpeedLimit=1',
      `http.lowSpeedTime=${Math.ceil(silenceMilliseconds / 1000) + 5}`,
      // A helper would save the URL's password.
      ...(holdsPassword(url) ? ['credential.helper='] : []),
    ];
    const result = await this.run(
      [...config.flatMap((setting) => ['-c', setting]), ...command, '--', url, ...operands],
      mayAsk ? { useTerminal: true } : { silenceMilliseconds, env: await this.withoutQuestions() },
    );
    if (result.outcome === 'done') return result.stdout.toString();
    if (!mayAsk && needsAnswers(result)) onQuestion();
    throw remoteFailure(url, result, silenceMilliseconds);
  }

  private run(args: string[], options: Partial<GitOptions>): Promise<GitResult> {
    const { scratch, signal } = this.settings;
    const isolation = [
      `--git-dir=${this.gitDirectory()}`,
      '--no-replace-objects',
      '-c',
      `core.hooksPath=${load.os().devNull}`,
    ];
    const env = { ...this.projectEnvironment, ...options.env };
    return runGit([...isolation, ...args], { cwd: scratch, signal, ...options, env });
  }

  private async readProjectConfig(): Promise<NodeJS.ProcessEnv> {
    const { project, signal } = this.settings;
    const inProject = project && (await listProjectSettings(project, signal));
    return inProject ? settingsToCarry(inProject, String((await this.run(LIST_SETTINGS, {})).stdout)) : {};
  }

  private async withoutQuestions(): Promise<NodeJS.ProcessEnv> {
    if (!this.quietEnvironment) {
      const { GIT_SSH_COMMAND, GIT_SSH } = process.env;
      // The user's own ssh command may not know OpenSSH's options. Having no terminal keeps that one from asking.
      const ownSsh = GIT_SSH_COMMAND || GIT_SSH || (await this.lookUp(['config', '--get', 'core.sshCommand']));
      this.quietEnvironment = ownSsh ? NO_QUESTIONS : { ...NO_QUESTIONS, GIT_SSH_COMMAND: 'ssh -o BatchMode=yes' };
    }
    return this.quietEnvironment;
  }
}
