import path from 'node:path';
import type { Awaitable } from '../../../base/awaitable';
import { unlessInterrupted } from '../../../base/host';
import { relativePath, resolveIn, shownPath, withForwardSlashes } from '../../../base/paths';
import type { WrittenFiles } from '../../../engine/written-files';
import type { Segment } from '../../../templates/handlebars/as-text';
import type { Stage } from '../../../transaction/run';
import { changedMeanwhile } from '../../../transaction/transaction';
import { type Content, contentEquals, type Entry, sameContent } from '../../../tree/entry';
import { checkPathName } from '../../../tree/path-guard';
import type { Tree } from '../../../tree/tree';
import { PlopError } from '../errors';
import type { Omissions } from '../omissions';
import type { Plopfile } from '../plopfile';
import type { RenderContext } from '../renderer';
import type { ActionConfig, AddManyActionConfig } from '../types/api';
import type { Answers } from '../types/prompts';

/** The fields of every built-in action. */
export interface Action extends ActionConfig, Partial<Omit<AddManyActionConfig, keyof ActionConfig | 'transform'>> {
  template?: string;
  templateFile?: string;
  pattern?: string | RegExp;
  separator?: string;
  unique?: boolean;
  transform?(text: string, data: Answers): unknown;
}

export interface Done {
  /** What Plop reports. */
  message: string;
  /** What a dry run says. */
  preview: string;
}

export type BuiltIn = (step: Step) => Awaitable<Done>;

export interface StepSettings {
  stage: Stage;
  signal: AbortSignal | undefined;
  warn(message: string): void;
  skipExisting?: boolean | undefined;
  /** Each file goes to disk before the next is made. */
  writesAtOnce?: boolean;
  /** Collects the files for the formatter and the syntax check. */
  written?: WrittenFiles;
  format?: boolean | undefined;
  /** What a path that starts with `../` leads from, if that is not the destination. */
  upwardBase?: string | undefined;
}

/** A template's text, and the file that held it. */
export interface Source {
  text: string;
  file?: string | undefined;
}

/** One action as it runs: its fields, its data, and what all built-in actions do with them. */
export class Step {
  readonly tree: Tree;
  readonly place: string;
  readonly omissions: Omissions;

  constructor(
    readonly plopfile: Plopfile,
    readonly action: Action,
    readonly number: number,
    readonly data: Answers,
    readonly settings: StepSettings & { omissions: Omissions },
  ) {
    this.tree = settings.stage.tree;
    this.omissions = settings.omissions;
    this.place = action.type ? `action ${number} (${action.type})` : `action ${number}`;
  }

  /** Calls the plopfile's own code, which may look on disk for what earlier actions made. */
  own<T>(work: () => T): Promise<Awaited<T>> {
    this.settings.stage.flush();
    return unlessInterrupted(this.settings, Promise.resolve(work()));
  }

  /**
   * The tree forgets what it has read whenever the plopfile's code runs, so it would not notice a file that was saved
   * meanwhile. `found` is what the action saw at first. A `transform` may itself have written `content` there.
   */
  checkUnchanged(target: string, found: Entry | undefined, content: Content): void {
    const now = this.tree.entry(target);
    const holdsContent = now?.kind === 'file' && sameContent(now.content, content);
    if (!holdsContent && !contentEquals(found, now)) throw changedMeanwhile(this.shown(target));
  }

  /** To be called before a file is staged. */
  willWrite(target: string, how: 'write' | 'edit'): void {
    const { written, format } = this.settings;
    written?.note(this.tree.locate(target), how, { format });
  }

  /** To be called once a file is staged. */
  wrote(): void {
    if (this.settings.writesAtOnce) this.settings.stage.flush();
  }

  warn(message: string): void {
    this.settings.warn(`${this.place}: ${message}`);
  }

  /** Where `written`, a template for a path, leads from the destination. */
  target(written = this.action.path ?? ''): string {
    const rendered = this.renderPath(withForwardSlashes(written));
    const { upwardBase } = this.settings;
    const isUpward = upwardBase !== undefined && path.normalize(rendered).split(path.sep)[0] === '..';
    const target = resolveIn(isUpward ? upwardBase : this.plopfile.api.getDestBasePath(), rendered);
    checkPathName(target);
    return target;
  }

  /** A path as Plop reports it. */
  reported(file: string): string {
    return file.replace(resolveIn('.', this.plopfile.api.getDestBasePath()), '');
  }

  /** A path as xo's messages give it. */
  shown(file: string): string {
    const reported = this.reported(file);
    if (reported.startsWith('/') && reported !== file) return reported.slice(1);
    return relativePath(this.plopfile.api.getDestBasePath(), file) || '.';
  }

  renderPath(source: string): string {
    return this.otherEngine(source) ?? this.plopfile.renderer.path(source, this.data, this.context('path'));
  }

  render({ text, file }: Source): string {
    return (
      this.otherEngine(text) ?? this.plopfile.renderer.content(text, { ...this.data }, this.context('template', file))
    );
  }

  renderSegments({ text, file }: Source): Segment[] {
    const whole = this.otherEngine(text);
    if (whole !== undefined) return [{ text: whole, from: 'author' }];
    return this.plopfile.renderer.segments(text, { ...this.data }, this.context('template', file));
  }

  transform(text: string): Awaitable<string> {
    const { action, data } = this;
    if (!action.transform) return text;
    return this.own(() => action.transform?.(text, data)).then((result) => {
      if (typeof result === 'string') return result;
      throw new PlopError(
        'PLOPFILE',
        `Invalid return value for transform (${JSON.stringify(result)} is not a string)`,
        {
          hint: 'Make transform return the new text.',
        },
      );
    });
  }

  private otherEngine(source: string): string | undefined {
    const { api, renderString } = this.plopfile;
    if (api.renderString === renderString) return undefined;
    this.settings.stage.flush();
    return api.renderString(source, { ...this.data });
  }

  private context(field: 'path' | 'template', file?: string): RenderContext {
    const { stage, warn } = this.settings;
    return {
      name: () => (file ? shownPath(file) : field),
      warn: file ? warn : (message) => this.warn(message),
      isExpectedName: this.omissions.isExpectedName,
      beforeOwnHelper: stage.flush,
    };
  }
}
