import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../../base/encoding';
import { parseJson } from '../../base/json';
import { renderSegments, type Segment } from '../../templates/handlebars/as-text';
import type { Data, Dialect, Helper, RenderOptions } from '../../templates/handlebars/dialect';
import { handlebarsInstance } from '../../templates/handlebars/handlebars-instance';
import { plopCaseHelpers } from '../../templates/handlebars/helpers';
import { render, renderPath } from '../../templates/handlebars/render';

interface HandlebarsModule {
  helpers: Record<string, Helper>;
  partials: Record<string, string>;
  create(): HandlebarsModule;
}

const HANDLEBARS_ENTRY = /[\\/]node_modules[\\/]handlebars[\\/]dist[\\/](cjs[\\/])?handlebars(\.min)?\.js$/;

export interface RenderContext {
  /** What messages call the template. A function, since in a large run naming every file takes time. */
  name(): string;
  warn(message: string): void;
  isExpectedName?: RenderOptions['isExpectedName'];
  /** Called before each of the plopfile's own helpers, which may read the disk. */
  beforeOwnHelper?: (() => void) | undefined;
}

/** One plopfile's helpers and partials, and rendering with them. */
export class Renderer {
  readonly helpers: Record<string, Helper>;
  readonly partials: Record<string, string> = {};
  private readonly dialect: Dialect;
  private readonly builtIn: string[];
  private exposed: HandlebarsModule | undefined;
  private beforeOwnHelper: (() => void) | undefined;

  constructor(destination: string) {
    this.helpers = { pkg: pkgHelper(destination), ...plopCaseHelpers };
    this.builtIn = Object.keys(this.helpers);
    this.dialect = { kind: 'plop', helpers: { ...this.helpers }, partials: {} };
  }

  setHelper(name: string, helper: Helper): void {
    this.helpers[name] = helper;
    this.dialect.helpers[name] = this.withHook(helper);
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
    this.exposed = handlebarsInstance() as unknown as HandlebarsModule;
    this.copyTo(this.exposed);
    return this.exposed;
  }

  /**
   * Plop renders with the one Handlebars module that the whole process shares, and plopfiles rely on that. So helpers
   * and partials are copied both ways with each Handlebars that the plopfile's code can reach. The plopfile's own win.
   */
  share(): void {
    for (const module of projectHandlebars()) {
      for (const [name, helper] of addedHelpers(module)) {
        if (!Object.hasOwn(this.helpers, name)) this.dialect.helpers[name] = this.withHook(helper);
      }
      Object.assign(this.dialect.partials, module.partials, this.partials);
      this.copyTo(module);
    }
    if (this.exposed) this.copyTo(this.exposed);
  }

  content(source: string, data: Data, context: RenderContext): string {
    return this.renderWith(render, source, data, context);
  }

  path(source: string, data: Data, context: RenderContext): string {
    return this.renderWith(renderPath, source, data, context);
  }

  segments(source: string, data: Data, context: RenderContext): Segment[] {
    return this.renderWith(renderSegments, source, data, context);
  }

  private renderWith<T>(
    renderAs: (source: string, data: Data, options: RenderOptions) => T,
    source: unknown,
    data: Data,
    { name, warn, isExpectedName, beforeOwnHelper }: RenderContext,
  ): T {
    if (typeof source !== 'string') {
      throw new Error(`You must pass a string or Handlebars AST to Handlebars.compile. You passed ${source}`);
    }
    const outer = this.beforeOwnHelper;
    this.beforeOwnHelper = beforeOwnHelper;
    try {
      return renderAs(source, data, { dialect: this.dialect, warn, isExpectedName, file: name });
    } finally {
      this.beforeOwnHelper = outer;
    }
  }

  private copyTo(module: HandlebarsModule): void {
    Object.assign(module.helpers, this.helpers);
    Object.assign(module.partials, this.partials);
  }

  private withHook(helper: Helper): Helper {
    if (typeof helper !== 'function') return helper;
    const hook = (): void => this.beforeOwnHelper?.();
    return function (this: unknown, ...args: unknown[]): unknown {
      hook();
      return Reflect.apply(helper, this, args);
    };
  }
}

/** The copies of Handlebars that the project's code has loaded. This loads none itself. */
function projectHandlebars(): HandlebarsModule[] {
  const files = Object.keys(require.cache).filter((file) => file.includes('handlebars') && HANDLEBARS_ENTRY.test(file));
  return files.map((file) => require.cache[file]?.exports).filter((module) => module?.helpers);
}

/** The helpers that were registered on `module`, without those that it came with. */
function addedHelpers(module: HandlebarsModule): [string, Helper][] {
  const stock = module.create().helpers;
  return Object.entries(module.helpers).filter(([name, helper]) => String(stock[name]) !== String(helper));
}

/** `{{pkg "scripts.test"}}`: reads the package.json in `folder` as it is now, before any action changes it. */
function pkgHelper(folder: string): (field: string) => unknown {
  const manifest = readManifest(path.resolve(folder, 'package.json'));
  const inside = (parent: unknown, key: string): unknown => (parent ? Reflect.get(Object(parent), key) : undefined);
  return (field) => {
    const value = field.replaceAll('[', '.').replaceAll(']', '').split('.').reduce(inside, manifest);
    return value === undefined ? '' : value;
  };
}

// Most plopfiles never use the helper, so a package.json that is missing or broken does not stop them.
function readManifest(file: string): unknown {
  try {
    return parseJson(decode(fs.readFileSync(file))?.text ?? '', file);
  } catch {
    return {};
  }
}
