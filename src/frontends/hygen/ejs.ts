import type { Options } from 'ejs';
import { load } from '../../base/libraries';
import type { Locals } from './flags';

/** What EJS's own Template class has, beyond its published types. */
interface Compiler {
  source: string;
  /** Set by `-%>`, which removes the line break after it. */
  truncate: boolean;
  _addOutput(text: string): void;
  compile(): (locals: Locals) => string;
}

/** Renders with EJS as it is. An error says on which line it happened. */
export function renderWithLines(text: string, locals: Locals, options: Options): string {
  return load.ejs().render(text, locals, options) as string;
}

/**
 * Gives the same text in half the time. Most of the time goes into compiling the code that EJS writes, so the
 * template's plain text is kept out of that code, and so is the counting of lines.
 */
export function renderQuickly(text: string, locals: Locals, options: Options): string {
  const { Template, escapeXML } = load.ejs();
  const convert = options.escape ?? escapeXML;
  const texts: string[] = [];
  // The escape function is the one value, other than the locals, that the compiled code is given.
  const escapeFn = Object.assign((value: unknown) => convert(value), { texts });
  const compiler = new Template(text, { ...options, escape: escapeFn, compileDebug: false }) as object as Compiler;
  compiler._addOutput = (written) => {
    const kept = compiler.truncate ? written.replace(/^(\r\n?|\n)/, '') : written;
    compiler.truncate = false;
    if (kept) compiler.source += `; __append(escapeFn.texts[${texts.push(kept) - 1}])\n`;
  };
  return compiler.compile()(locals);
}
