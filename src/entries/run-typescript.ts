// Runs a generator's TypeScript script as the main module: node run-typescript.js FILE
import { load } from '../base/libraries';

const { createJiti } = load.jiti();
// A cache would be kept in the project.
const options = { fsCache: false };
const compiler = createJiti(process.cwd(), options);
process.argv.splice(1, 1);
const main = compiler.resolve(process.argv[1] ?? '');
process.argv[1] = main;

createJiti(process.cwd(), {
  ...options,
  transform(input) {
    const code = compiler.transform(input);
    if (input.filename !== main) return { code };
    // On the first line, so that line numbers in errors stay right.
    return {
      code: code.replace(/^(#!.*\n)?(\s*["']use strict["'];)?/, '$&require.main = process.mainModule = module;'),
    };
  },
})
  .import(main)
  .catch((error: unknown) => {
    console.error(error);
    process.exit(1);
  });
