import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Data } from '../../src/templates/handlebars/dialect';
import { renderCommand } from '../../src/templates/shell/command';
import { optionsFor, SEEDED } from './setup';

function run(source: string, data: Data): string {
  const { script, env } = renderCommand(source, data, optionsFor(), 'linux');
  return execFileSync('sh', ['-c', script], {
    cwd: __dirname,
    env: { PATH: process.env.PATH, ...env },
    encoding: 'utf8',
  });
}

describe.skipIf(process.platform === 'win32')('a command under sh', () => {
  it.each([
    ["printf '[%s]' {{v}} x{{v}}y", ' a  b', '[a][b][x][a][by]'],
    ['printf \'[%s]\' {{v}} "{{v}}"', ['a b', '', '*'], '[a b][][*][a b  *]'],
    ['printf \'[%s]\' {{v}} "{{v}}" {{v}}#x', '', '[][#x]'],
    ["printf '[%s]' {{v}} shell.test.t*", '*', '[*][shell.test.ts]'],
    ['printf %s a\\ #{{v}} $(echo b)#{{v}} c\\\n#{{v}}', '1', 'a #1b#1c#1'],
    ['printf %s \\\n# {{v}}', '1', ''],
    ["printf %s \"$(if case a in (b) ;; a|esac) echo '{{v}}';; esac; then :; fi)\" '{{v}}'", 'a  *', 'a  *a  *'],
    ['printf %s "$(echo case)" \'{{v}}\'', 'a  *', 'casea  *'],
    ["printf %s ${A:-${B:-'{{v}}'}} \"${A:-'b'}\"", 'a  *', "a  *'b'"],
    ['echo $((${A:-{{v}}} + $(echo {{v}})))', 2, '4\n'],
    ["printf %s {{v}}; : $'a\\'b' # '", 'a', 'a'],
    ['A={{v}} printenv A', 'a  b', 'a  b\n'],
    ['echo a {{{v}}}', '| tr a b', 'b\n'],
    ['echo $(( ({{v}} + 1) * 2 ))', 20, '42\n'],
    ["echo {{#each v}}'<{{this}}>' {{/each}}{{#if none}}x{{/if}}", ['a;', 'b'], '<a;> <b>\n'],
    ["echo '{{.State}}' {{v}}", 'x', '{{.State}} x\n'],
  ])('%j with %j prints %j', (source, v, output) => expect(run(source, { v, none: undefined })).toBe(output));

  it('gets any answer as text, wherever it stands', () => {
    const places: [source: string, output: (v: string) => string][] = [
      ['printf %s "{{v}}" \'{{v}}\'', (v) => v + v],
      ["printf '[%s]' . {{v}}", (v) => ['.', ...(v.match(/[^ \t\n]+/g) ?? [])].map((word) => `[${word}]`).join('')],
      ['A={{v}}; printf %s "$A" "$A{{v}}" "${{v}}" "\\\\{{v}}"', (v) => `${v}${v}${v}$${v}\\${v}`],
      ['printf %s "$(printf %s "{{v}}" \'{{v}}\' .)"', (v) => `${v}${v}.`],
      ['printf %s "`printf %s \'{{v}}\' .`"', (v) => `${v}.`],
      ['printf %s "$(case a in a) printf %s \'{{v}}.\';; esac)"', (v) => `${v}.`],
      ['printf %s "${UNSET:-{{v}}}" ${UNSET:-\'{{v}}\'}', (v) => v + v],
      ['# it\'s {{v}}\nprintf %s "{{v}}"', (v) => v],
      ["cat <<EOF; cat <<-'END'\n' {{v}} \"\nEOF\n\t$A `{{v}}\\\n\tEND", (v) => `' ${v} "\n$A \`${v}\\\n`],
    ];
    const units = [
      ...' \t\n\'"`$\\*?;&|<>()#~=é',
      '$(echo no)',
      '`echo no`',
      '$PATH',
      '\nEOF\n',
      '\nXO_END_OF_TEXT\n',
      'a',
    ];
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...units) }), (v) => {
        expect(run(places.map(([source]) => source).join('\n'), { v })).toBe(
          places.map(([, output]) => output(v)).join(''),
        );
      }),
      { ...SEEDED, numRuns: SEEDED.numRuns / 20 },
    );
  });
});

describe('renderCommand', () => {
  it.each([
    ['touch made', '', 'touch made'],
    ['pnpm add {{v}}', 'a @b/c', 'pnpm add a @b/c'],
    ['echo {{v}} "{{v}}" \'{{v}}\'', "it's$", "echo 'it'\\''s$' \"it's\\$\" 'it'\\''s$'"],
  ])('shows %j readably', (source, v, shown) => {
    expect(renderCommand(source, { v }, optionsFor(), 'linux').shown).toBe(shown);
  });

  it.each([
    ['echo {{nmae}}', 'a', /nmae/],
    ['echo {{v}}', 'a\0', /NUL/],
    ['echo $(({{v}}))', 'a[0]', /whole number/],
    ['cat <<{{v}}\nx', 'a', /here-document/],
    ['(( {{v}} ))', 'a[0]', /whole number/],
    ['echo $((${a:-{{v}}}))', 'a[0]', /whole number/],
    ['echo $(("{{v}}"))', '1', /quote inside arithmetic/],
    ['echo $((a) | b {{v}})', '1', /no matching \)\)/],
    ['echo "{{v}}', 'a', /no matching "/],
    ['echo $[{{v}}]', 'a', /\$\[…\]/],
    ['a[{{v}}]=1', 'a', /array index/],
    ['echo ${a:{{v}}}', 'a', /this form/],
    ['echo ${a[{{v}}]}', 'a', /this form/],
    ["echo $'{{v}}'", 'a', /\$'…'/],
    ["echo $'a\\'b' {{v}} '", 'a', /\$'…'/],
    ['echo "${a:-\'{{v}}\'}"', 'a', /single quote/],
    ['echo "`echo \\"{{v}}\\"`"', 'a', /backquotes/],
    ['echo $\\\n({{v}})', 'a', /middle of an operator/],
    ['cat <<E\na\\\nE\n{{v}}\nE', 'a', /disagree/],
    ['cat <<EF\nE\\\nF\n{{v}}\nEF', 'a', /disagree/],
    ['echo $(cat <<E\nE)\n{{v}}\nE\n)', 'a', /disagree/],
    ['echo $(cat <<E)\n{{v}}\nE', 'a', /outside its/],
    ["cat <<'E'\nXO_END_OF_TEXT\n{{v}}\nE", 'a', /XO_END_OF_TEXT/],
    ['cat <<E\n${a#{{v}}}\nE', 'a', /pattern/],
    ['echo "$(for a do case b in b) {{v}};; esac; done)"', 'a', /`case`/],
  ])('refuses %j with %j', (source, v, message) => {
    expect(() => renderCommand(source, { v }, optionsFor(), 'linux')).toThrow(message);
  });
});

describe('a command under cmd.exe', () => {
  it.each([
    ['npm add {{v}}', 'a b&c', 'npm add %XO_VALUE_1%', 'a "b&c"'],
    ['npm add {{v}}', ['a b', '%PATH%'], 'npm add %XO_VALUE_1%', '"a b" "%PATH%"'],
    ['echo "{{v}}"', 'a" & b\\', 'echo "%XO_VALUE_1%"', 'a"" & b\\\\'],
    ['echo ^" {{v}}', '>', 'echo ^" %XO_VALUE_1%', '">"'],
    ['echo ^{{v}}', '>', 'echo ^^%XO_VALUE_1%', '">"'],
    ['echo {{v}}.', '', 'echo .', undefined],
  ])('%j with %j', (source, v, script, variable) => {
    const command = renderCommand(source, { v }, optionsFor(), 'win32');
    expect([command.script, command.env.XO_VALUE_1]).toEqual([script, variable]);
  });

  it.each([
    ['echo a\r\n\r\n  echo {{v}}\n', 'echo a&& echo %XO_VALUE_1%'],
    ['a || b\nc & d\ne 2>&1 && f', '(a || b)&& (c & d)&& e 2>&1 && f'],
    ['if exist a del a\necho (b)', '(if exist a del a)&& echo (b)'],
    ['rem it"s\na ^\nb &&\nc\n:: note\necho "&" ^^\nd', 'a b && c&& echo "&" ^^&& d'],
  ])('runs each line of %j', (source, script) => {
    expect(renderCommand(source, { v: 'b' }, optionsFor(), 'win32').script).toBe(script);
  });

  it.each([
    ['echo "a\n{{v}}"', 'a'],
    ['if exist a (\nb\n)', 'a'],
    ['set A=1\necho %a%', 'a'],
    ['cd a\necho %CD%', 'a'],
    ['a & rem note\nb', 'a'],
    ['echo (a) & b\nc', 'a'],
    ['echo {{v}}', 'a\nb'],
    ['echo {{v}} | more', '%PATH%'],
  ])('refuses %j with %j', (source, v) => {
    expect(() => renderCommand(source, { v }, optionsFor(), 'win32')).toThrow(/cmd\.exe can't/);
  });
});
