// Where packages are hoisted, Plop and the plopfile share one Inquirer, and some plopfiles register prompt types on it.
import type { Inquirer } from '../types/prompts';
import { plugins } from './inquirer';

const STOCK_TYPES = ['input', 'confirm', 'list', 'rawlist', 'expand', 'checkbox', 'number', 'password', 'editor'];
// An ES module leaves no trace in require.cache, but this package that Inquirer needs does.
const SIGN_OF_INQUIRER = /[\\/]node_modules[\\/]run-async[\\/]/;

const folders = new Set<string>();

/** A plopfile in `folder` may import Inquirer from there. */
export function noteInquirerFolder(folder: string): void {
  folders.add(folder);
}

/** Takes over a prompt type that xo does not know from the project's own Inquirer, if that is loaded and has it. */
export function adoptPromptType(type: string | undefined): void {
  if (!type || STOCK_TYPES.includes(type) || plugins.has(type)) return;
  if (!Object.keys(require.cache).some((file) => SIGN_OF_INQUIRER.test(file))) return;
  for (const folder of folders) {
    const plugin = inquirerFrom(folder)?.prompt?.prompts?.[type];
    // Inquirer 10 and later have prompts that are not classes.
    if (plugin?.prototype) plugins.set(type, plugin);
  }
}

function inquirerFrom(folder: string): Partial<Inquirer> | undefined {
  try {
    const exported = require(require.resolve('inquirer', { paths: [folder] }));
    return exported.default ?? exported;
  } catch {
    return undefined;
  }
}
