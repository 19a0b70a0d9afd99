import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { append, command, template } from '../support/actions';
import { crlf, seeded } from '../support/seeded';
import { projectWith } from './support';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const FORMS = {
  CRLF: (text) => Buffer.from(crlf(text)),
  'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': utf16,
  'UTF-16 BE': (text) => utf16(text).swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};
const inject = (target, content) => ({ type: 'inject', target, after: '# all', content });

test.each(Object.keys(FORMS))(
  '%s, a mode and a link last through an edit, a rollback and a merging undo',
  async (form) => {
    const inForm = FORMS[form];
    const project = projectWith({ 'réel (1) [x]': inForm('# all\ncafé\n'), a: { link: 'réel (1) [x]' } });
    const real = `${project.root}/réel (1) [x]`;
    fs.chmodSync(real, 0o640);
    const before = project.state();
    await expect(project.add([inject('a', 'thé'), command('exit 1')])).rejects.toThrow('exit status 1');
    expect(project.state()).toEqual(before);
    await project.add([inject('a', 'thé')]);
    expect(fs.readFileSync(real)).toEqual(inForm('# all\nthé\ncafé\n'));
    fs.writeFileSync(real, inForm('# all\nthé\nà moi\ncafé\n'));
    await project.undo();
    expect(project.state()).toEqual({
      ...before,
      'réel (1) [x]': `640 ${inForm('# all\nà moi\ncafé\n').toString('latin1')}`,
    });
  },
);

const file = fc.constantFrom('a', 'b', 'link', 'src', 'src/c', 'src/deep/d', 'new/e', 'empty/f');
const word = fc.constantFrom('one', 'two', 'thé');
const script = fc.oneof(
  file.map((name) => `rm -rf ${name}`),
  file.map((name) => `rm -rf ${name}; mkdir -p ${name}`),
  file.map((name) => `rm -rf ${name}; echo command > ${name}`),
  fc.tuple(file, fc.constantFrom('700', '755', '750')).map(([name, mode]) => `chmod ${mode} ${name}`),
  fc.tuple(file, file).map(([from, to]) => `mv ${from} ${to}`),
  fc.tuple(file, file).map(([from, to]) => `rm -rf ${to}; ln -s ${from} ${to}`),
);
const action = fc.oneof(
  fc.tuple(file, word).map(([name, text]) => append(name, text)),
  file.map((name) => template('t', name)),
  word.map((key) => ({ type: 'json', target: 'package.json', deep: true, merge: { scripts: { [key]: 'go' } } })),
  word.map((value) => ({ type: 'env', key: 'KEY', value })),
  { arbitrary: script.map(command), weight: 4 },
);

test('any runs, followed by as many undos, give back the starting bytes, modes and folders', async () => {
  const runs = fc.array(fc.array(action, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(runs, async (sequence) => {
    const project = projectWith({
      a: utf16('a\r\n'),
      b: { text: 'b', mode: 0o600 },
      link: { link: 'b' },
      'src/c': 'c\n',
      empty: {},
    });
    const states: object[] = [];
    for (const actions of sequence) {
      const before = project.state();
      const result = await project.add(actions, { files: { t: 'template\n' } }, { force: true }).catch(() => undefined);
      if (result?.id) states.push(before);
      else expect(project.state()).toEqual(before);
    }
    for (const before of states.reverse()) {
      await project.undo();
      expect(project.state()).toEqual(before);
    }
  });
  await fc.assert(property, seeded(30));
});
