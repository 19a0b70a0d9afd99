// Hygen's built-in `init` generator, which runs where there is no templates folder.
import { XoError } from '../../base/errors';
import type { Template } from './render';

const NEW_TEMPLATE = `---
to: _templates/<%= name %>/<%= action || 'new' %>/hello.ejs.t
---
---
to: app/<%%= name %>.js
---
`;

const STARTER_FILES = {
  'help/index.ejs.t': `---
message: |
  To write a generator:           xo hygen generator new --name NAME [--action ACTION]
  To write one with a question:   xo hygen generator with-prompt --name NAME [--action ACTION]
---
`,
  'new/hello.ejs.t': `${NEW_TEMPLATE}export const greeting = 'This is <%%= Name %>.';\n`,
  'with-prompt/hello.ejs.t': `${NEW_TEMPLATE}export const greeting = <%%- JSON.stringify(message) %>;\n`,
  'with-prompt/prompt.ejs.t': `---
to: _templates/<%= name %>/<%= action || 'new' %>/prompt.js
---
module.exports = [{ type: 'input', name: 'message', message: 'Which greeting?' }];
`,
};

/** The rendered templates of `init self`, or undefined if the words name something else. */
export function starterTemplates(words: unknown[], hasTemplates: boolean): Template[] | undefined {
  const [generator, action] = words;
  if (generator !== 'init' || hasTemplates) return undefined;
  if (action === 'repo') {
    throw new XoError('USAGE', 'xo does not support "init repo", which downloads a repository.', {
      hint: 'Copy its _templates folder into the project with git or degit, then run xo hygen.',
    });
  }
  if (action !== 'self') return undefined;
  return Object.entries(STARTER_FILES).map(([name, body], index) => {
    const message = index === 0 && 'To write your first generator: xo hygen generator new --name NAME';
    const attributes = { to: `_templates/generator/${name}`, message };
    return { file: 'init self', attributes, body, bodyLine: 1, encoding: 'utf8' };
  });
}
