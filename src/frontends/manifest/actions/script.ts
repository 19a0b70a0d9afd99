import path from 'node:path';
import { withLineEnding } from '../../../base/lines';
import { requireFile } from '../../../sources/files';
import { digestOf } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import { sourcePath } from '../generator-files';
import { defineAction, field, nonEmptyText, workingFolder } from './definition';
import { commandLineFor } from './script-command';

export const scriptAction = defineAction({
  type: 'script',
  description: "Runs one of the generator's files, with the context as JSON in XO_CONTEXT.",
  fields: { script: field('script', nonEmptyText, "The file, from the generator's folder."), cwd: workingFolder },
  describe: ({ script }) => script,
  plan(action, scope) {
    const { source, context, fields } = scope;
    const name = sourcePath(fields.path('script', action.script));
    const cwd = fields.path('cwd', action.cwd || '.');
    const { content, canRun } = requireFile(scope, name);
    const text = textOf(content)?.text;
    const script = { path: path.resolve(source.folder, name), text };
    const [file = '', ...args] = commandLineFor(script.path, text, canRun);
    const summary = cwd === '.' ? name : `${name} (in ${cwd})`;
    const identity = `${cwd} ${text === undefined ? digestOf(content).sha256 : withLineEnding(text, '\n')}`;
    const env = {
      XO_CONTEXT: fields.counted(JSON.stringify({ ...context.everything(), ...context.varValues() })),
    };
    return { kind: 'program', summary, cwd, identity, file, args, env, script };
  },
});
