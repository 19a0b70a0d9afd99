import { renderSegments, type SimpleSegment } from '../../templates/handlebars/as-text';
import type { Data, Dialect, Helper, RenderOptions } from '../../templates/handlebars/dialect';
import { handlebarsInstance } from '../../templates/handlebars/handlebars-instance';
import { plopCaseHelpers } from '../../templates/handlebars/helpers';
import { render, renderPath } from '../../templates/handlebars/render';
import { pkgHelper } from './pkg-helper';
import { addedHelpers, type HandlebarsModule, projectHandlebars } from './shared-handlebars';

export interface RenderContext {
  /** What messages call the template. A function, since in a large run naming every file takes time. */
  name(): string;
  warn(message: string): void;
  /** Called before each of the plopfile's own helpers, which may read the disk. */
  beforeOwnHelper?: (() => void) | undefined;
}

/** One plopfile's helpers and partials, and rendering with them. */
export class Renderer {
  readonly helpers: Record<string, Helper>;
  readonly partials: Record<string, string> = {};
  private readonly dialect: Dialect;
  private readonly builtIn: string[];
  private handedOut: HandlebarsModule | undefined;
  private beforeOwnHelper: (() => void) | undefined;

  constructor(destination: string) {
    this.helpers = { pkg: pkgHelper(destination), ...plopCaseHelpers };
    this.builtIn = Object.keys(this.helpers);
    this.dialect = { kind: 'plop', helpers: { ...this.helpers }, partials: {} };
  }

  setHelper(name: string, helper: Helper): void {
    this.helpers[name] = helper;
    this.dialect.helpers[name] = this.announced(helper);
  }

  setPartial(name: string, template: string): void {
    this.partials[name] = template;
    this.dialect.partials[name] = template;
  }

  ownHelperNames(): string[] {
    return Object.keys(this.helpers).filter((name) => !this.builtIn.includes(name));
  }

  /** For `plop.handlebars`. */
  handlebars(): HandlebarsModule {
    this.handedOut = handlebarsInstance() as unknown as HandlebarsModule;
    this.lendTo(this.handedOut);
    return this.handedOut;
  }

  /** Trades helpers and partials with each Handlebars that the plopfile's code can reach. The plopfile's own win. */
  share(): void {
    for (const module of projectHandlebars()) {
      for (const [name, helper] of addedHelpers(module)) {
        if (!Object.hasOwn(this.helpers, name)) this.dialect.helpers[name] = this.announced(helper);
      }
      Object.assign(this.dialect.partials, module.partials, this.partials);
      this.lendTo(module);
    }
    if (this.handedOut) this.lendTo(this.handedOut);
  }

  content(source: string, data: Data, context: RenderContext): string {
    return this.through(render, source, data, context);
  }

  path(source: string, data: Data, context: RenderContext): string {
    return this.through(renderPath, source, data, context);
  }

  pieces(source: string, data: Data, context: RenderContext): SimpleSegment[] {
    return this.through(renderSegments, source, data, context);
  }

  private through<T>(
    renderAs: (source: string, data: Data, options: RenderOptions) => T,
    source: unknown,
    data: Data,
    { name, warn, beforeOwnHelper }: RenderContext,
  ): T {
    if (typeof source !== 'string') {
      throw new Error(`You must pass a string or Handlebars AST to Handlebars.compile. You passed ${source}`);
    }
    const outer = this.beforeOwnHelper;
    this.beforeOwnHelper = beforeOwnHelper;
    try {
      return renderAs(source, data, {
        dialect: this.dialect,
        warn,
        get file() {
          return name();
        },
      });
    } finally {
      this.beforeOwnHelper = outer;
    }
  }

  private lendTo(module: HandlebarsModule): void {
    Object.assign(module.helpers, this.helpers);
    Object.assign(module.partials, this.partials);
  }

  private announced(helper: Helper): Helper {
    if (typeof helper !== 'function') return helper;
    const announce = (): void => this.beforeOwnHelper?.();
    return function (this: unknown, ...args: unknown[]): unknown {
      announce();
      return Reflect.apply(helper, this, args);
    };
  }
}
