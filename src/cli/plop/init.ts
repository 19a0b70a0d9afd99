import path from 'node:path';
import { XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { plopfileIn } from '../../frontends/plop/find';
import { findRoot } from '../../project/root';
import { type Result, toResult } from '../../transaction/report';
import { runStaged } from '../../transaction/run';

const BODY = `  plop.setGenerator('note', {
    description: 'A first generator, to change or replace',
    prompts: [{ type: 'input', name: 'title', message: 'Title?' }],
    actions: [{ type: 'add', path: 'notes/{{kebabCase title}}.md', template: '# {{{title}}}\\n' }],
  });
}
`;

const STARTERS = {
  js: `/** @param {import('xo-gen/plop').NodePlopAPI} plop */\nexport default function (plop) {\n${BODY}`,
  ts: `import type { NodePlopAPI } from 'xo-gen/plop';\n\nexport default function (plop: NodePlopAPI): void {\n${BODY}`,
};

interface InitOptions {
  language: keyof typeof STARTERS;
  force: boolean;
  dryRun: boolean;
  diff: boolean;
}

/** Writes a first plopfile in the current folder. */
export async function initPlopfile({ language, force, dryRun, diff }: InitOptions, host: Host): Promise<Result> {
  const existing = plopfileIn(process.cwd());
  if (existing && !force) {
    throw new XoError('FILES_IN_THE_WAY', `"${path.basename(existing)}" already exists at this location.`, {
      hint: 'Add --force to write a new plopfile all the same.',
    });
  }
  const options = { root: findRoot('.'), kind: 'generate', generator: 'plop --init', dryRun, host } as const;
  const outcome = await runStaged(options, async ({ tree }) => {
    tree.write(path.resolve(`plopfile.${language}`), Buffer.from(STARTERS[language]));
  });
  return toResult(outcome, { dryRun, diff, warnings: [] });
}
