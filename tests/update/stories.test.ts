// Random stories of a project's life. Whatever happens, the user's lines survive and the files parse.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import * as prettier from 'prettier';
import { expect, test } from 'vitest';
import { XoError } from '../../src/entries/library';
import { prompt, template } from '../support/actions';
import { json, WITH_PRETTIER } from '../support/project';
import { seeded } from '../support/seeded';
import { createStory } from './story';

const VERBS = ['get', 'fetch', 'load'];
const version = fc.record({
  verb: fc.constantFrom(...VERBS),
  folder: fc.constantFrom('src', 'src', 'lib'),
  option: fc.constantFrom('', '{ fast: true }', "'a very long option that makes the formatter wrap the line'"),
  wraps: fc.boolean(),
  dependency: fc.constantFrom('zod', 'ms'),
  hasExtra: fc.boolean(),
});
const event = fc.oneof(
  fc.record({ kind: fc.constant('generate'), n: fc.constantFrom('otter', 'seal') }),
  fc.record({ kind: fc.constant('format') }),
  fc.record({ kind: fc.constant('edit'), file: fc.nat(), line: fc.nat() }),
  fc.record({ kind: fc.constant('edit'), file: fc.nat(), line: fc.nat() }),
  fc.record({ kind: fc.constant('move'), file: fc.nat() }),
  fc.record({ kind: fc.constant('update'), version }),
  fc.record({ kind: fc.constant('update'), version }),
  fc.record({ kind: fc.constant('remove'), run: fc.nat() }),
  fc.record({ kind: fc.constant('undo') }),
);
const style = fc.record({
  singleQuote: fc.boolean(),
  semi: fc.boolean(),
  useTabs: fc.boolean(),
  printWidth: fc.constantFrom(40, 80),
});

function publish(story, { verb, folder, option, wraps, dependency, hasExtra }) {
  const extra = hasExtra ? "\nexport const label = '{{n}}';\n" : '';
  const t = `import { db } from './db';\n\nexport function find(id: string) {\n  return db.${verb}('{{n}}', id, { cache: true });\n}\n\nexport function drop(id: string) {\n  return db.drop(id);\n}\n${extra}`;
  const actions = [
    template('t', `${folder}/{{n}}.ts`),
    { type: 'lines', target: 'index.ts', lines: [`export * from './${folder}/{{n}}';`] },
    { type: 'ast-add-import', target: 'config.ts', from: '{{n}}', import: '{{n}}', isDefault: true },
    { type: 'ast-merge', target: 'config.ts', path: 'plugins', add: `{{n}}(${option})` },
    ...(wraps ? [{ type: 'ast-wrap', target: 'config.ts', with: 'traced($&)' }] : []),
    { type: 'package', dependencies: { [dependency]: '^1.0.0' }, scripts: { '{{n}}': verb } },
    { type: 'yaml', target: 'compose.yml', merge: { services: { '{{n}}': { image: verb } } } },
  ];
  story.release(actions, { prompts: [prompt('n')], files: { t } });
}

test('no line of the user is lost, and no file stops parsing without a conflict', async () => {
  const counts = { update: 0, remove: 0, undo: 0 };
  const property = fc.asyncProperty(
    version,
    style,
    fc.boolean(),
    fc.array(event, { minLength: 6, maxLength: 12 }),
    async (first, options, isInstalled, events) => {
      const story = createStory({
        ...(isInstalled && WITH_PRETTIER),
        '.prettierrc': json(options),
        'config.ts': "import react from 'react';\n\nexport default {\n  plugins: [react()],\n};\n",
        'compose.yml': 'services:\n  web:\n    image: web\n',
      });
      const files = () =>
        Object.keys(story.state(/^(gen|\.xo|node_modules)(\/|$)/)).filter((file) => /\.(ts|json|yml)$/.test(file));
      const format = (file, text = story.read(file)) => prettier.format(text, { ...options, filepath: file });
      const mine: string[] = [];
      const steps = {
        generate: ({ n }) => story.add({ n }),
        async format() {
          for (const file of files()) story.write({ [file]: await format(file) });
        },
        async edit({ file: fileNumber, line }) {
          const file = files()[fileNumber % files().length];
          const word = `mine${mine.length}x`;
          const lines = story.read(file).split('\n');
          if (file.endsWith('.json')) lines[0] = lines[0].replace('{', `{\n  "${word}": 1,`);
          else lines.splice(line % lines.length, 0, `${file.endsWith('.ts') ? '//' : '#'} ${word}`);
          story.write({ [file]: lines.join('\n') });
          mine.push(word);
        },
        move({ file: fileNumber }) {
          const generated = files().filter((file) => /^(src|lib)\//.test(file));
          const from = generated[fileNumber % generated.length];
          const to = from && `moved-${path.basename(from)}`;
          if (to && !story.has(to)) fs.renameSync(path.join(story.root, from), path.join(story.root, to));
        },
        update({ version: next }) {
          publish(story, next);
          return story.update();
        },
        remove: ({ run }) => story.remove(story.records()[run % story.records().length]?.id ?? 'none'),
        undo: () => story.undo(),
      };

      publish(story, first);
      await story.add({ n: 'otter' });
      for (const one of events) {
        const before = story.state(/^(gen|\.xo\/local)(\/|$)/);
        let conflicts: string[] = [];
        try {
          conflicts = (await steps[one.kind](one))?.conflicts ?? [];
          if (one.kind in counts) counts[one.kind]++;
        } catch (error) {
          // Refusing is allowed, as long as nothing has changed.
          if (!(error instanceof XoError) || error.code === 'INTERNAL') throw error;
          expect(story.state(/^(gen|\.xo\/local)(\/|$)/)).toEqual(before);
        }
        const everything = files().map(story.read).join('\n');
        expect(mine.filter((word) => !everything.includes(word))).toEqual([]);
        for (const file of files().filter((name) => !conflicts.includes(name))) await format(file);
        // The user resolves each conflict by keeping their own side.
        for (const file of conflicts)
          story.edit(file, /^<{7} yours\n([\s\S]*?)^={7}\n[\s\S]*?^>{7} generator\n/gm, '$1');
      }
    },
  );
  await fc.assert(property, seeded(25));
  // A run of refusals would prove nothing.
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(5);
});
