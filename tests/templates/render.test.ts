import { describe, expect, it } from 'vitest';
import { toXoError } from '../../src/base/errors';
import { renderCodeSegments } from '../../src/templates/handlebars/as-text';
import {
  checkTemplate,
  emptyNamesOf,
  render,
  renderOptionalPath,
  renderPath,
} from '../../src/templates/handlebars/render';
import { optionsFor, plopDialect, recordingData, rendered } from './setup';

const data = {
  name: 'otter',
  title: 'step-2',
  code: "A & <'b'>",
  none: undefined,
  list: ['a', 'b'],
  json: 1,
  env: 'dev',
};

describe('a manifest template', () => {
  it.each([
    ['{{code}} {{{code}}}', "A & <'b'> A & <'b'>"],
    [
      '{{pascalCase title}} {{camelCase title}} {{snakeCase "MyApp"}} {{capitalize "élan vital"}}',
      'Step2 step2 my_app Élan vital',
    ],
    ['{{constantCase title}} {{titleCase "a tale of two"}} {{pascalCase 12}}', 'STEP_2 A Tale of Two 12'],
    ['<{{none}}{{none.deep}}{{pascalCase none}}{{[pkg:vue]}}>', '<>'],
    [
      '{{or none name}} {{and name title}} {{not list}} {{includes list "b"}} {{ne name "x"}}',
      'otter step-2 false true true',
    ],
    ['{{json list}} {{json}} {{json none}}', '["a","b"] 1 '],
    ['{{#eq name "otter"}}y{{else}}n{{/eq}}{{#not name}}y{{else}}n{{/not}}', 'yn'],
    ['{{#each list}}{{this}}{{other}}{{../name}}{{#unless @last}},{{/unless}}{{/each}}', 'aotter,botter'],
    ['{styles.{{name}}} {{{name}}: 1} {{{{name}}}}', '{styles.otter} {otter: 1} {otter}'],
    ["style={{ color: '{{name}}' }} s={{ a: {{json}} }}", "style={{ color: 'otter' }} s={{ a: 1 }}"],
    ['${{name}} ${{ pascalCase name }} \\{{name}}', '$otter $Otter {{name}}'],
    ['{{{{raw}}}}{{name}}{{{{/raw}}}}', '{{name}}'],
    ['a\0{{name}}\0', 'a\0otter\0'],
  ])('%j gives %j', (source, text) => expect(rendered(source, data)).toEqual({ text, warnings: [] }));

  it.each([
    ['a\n{{ titel }}', /^t\.hbs:2: {{ titel }} is kept as written.*Did you mean "title"/],
    ['{{ a ? b : c }}', /"a" is not a helper/],
    ['{{ template "x" . }}', /"template" is not a helper/],
    ['{{ include "x" . }}', /"include" is not a helper/],
    ['{{ if $x }}', /"if" needs a block/],
    ['{{ . }}', /no value outside each/],
    ['{{ toString }}', /not a known name/],
  ])('keeps %j, with a warning', (source, warning) => {
    expect(rendered(source, data)).toEqual({ text: source, warnings: [expect.stringMatching(warning)] });
  });

  it('takes an unknown name at the head of a block as false, with a warning', () => {
    const warnings = [expect.stringMatching(/"nmae" is not a known name. Did you mean "name"/)];
    expect(rendered('{{#if nmae}}y{{else}}n{{/if}}', data)).toEqual({ text: 'n', warnings });
  });

  it.each([
    ['a\n{{#if name}}\nb', /^t\.hbs:2: {{#if name}} is never closed/],
    ['{{#if name}}{{/each}}', /never closed/],
    ['{{/if}}', /closes no block/],
    ['{{#if name}}{{else}}{{else}}{{/if}}', /no room/],
    ['\r\n\r\n{{pascalCase name}', /^t\.hbs:3: {{pascalCase name} is not a valid tag/],
    ['{{pascalCase "a}} {{name}}', /not a valid tag/],
    ['{{#if name === "a"}}{{/if}}', /not a valid tag/],
    ['{{list.0}}', /not a valid tag/],
    ['{{!-- open', /not a valid tag/],
    ['{{pascalCas name}}', /Missing helper: "pascalCas"/],
    ['{{#iff name}}{{/iff}}', /Missing helper: "iff"/],
    ['{{#if (eqq name 1)}}{{/if}}', /Missing helper: "eqq"/],
    ['{{pascalCase nmae}}', /"nmae" is not a known name/],
    ['{{eq name}}', /can't take 1/],
    ['{{#if}}{{/if}}', /can't take 0/],
    ['{{> absent}}', /partial absent could not be found/],
  ])('refuses %j, and so does check', (source, message) => {
    expect(() => rendered(source, data)).toThrow(message);
    expect(() => checkTemplate(source, data, optionsFor(), 'content')).toThrow(message);
  });

  it('names the given place, and asks for it only when there is something to say', () => {
    let asked = 0;
    const options = { ...optionsFor(), place: () => `generator.json:${++asked}` };
    render('{{name}}', data, options);
    expect(() => render('\n{{#if name}}', data, options)).toThrow(/^generator\.json:1: /);
  });

  it('reads only the names that it uses', () => {
    const { data: proxy, reads } = recordingData(data);
    const source =
      '{{#*inline "p"}}{{k}}{{json}}{{/inline}}{{#each list}}{{../name}}{{/each}}{{[file:a]}}{{> p k=2}}{{#if none}}{{code}}{{/if}}';
    expect(rendered(source, proxy).text).toBe('otterottertrue21');
    expect([...reads]).toEqual(['list', 'name', 'file:a', 'json', 'none']);
  });
});

describe("other languages' files", () => {
  const jsx = `<p style={{ margin: 4 }} a={{ top: 0, left: '1px' }} b={{ opacity: .5 }} c={{}} d={{ "a-b": x }}
  e={{
    pad: { x: 1 }}} f={{ ...rest, id }} g={{ __html: html }} h={{ [key]: 1 }} on={{ go() {} }} />`;
  const workflow = `if: \${{ !cancelled() && github.ref == 'refs/heads/main' }}
key: \${{ runner.os }}-\${{ hashFiles('**/*.lock') }} \${{ env.HOME }} \${{!failure()}} \${{ a || b }} \${{secrets.TOKEN}}`;
  const helm = `{{/* labels */}}
{{- define "app.labels" -}}
{{ if .Values.on }}{{ .Values.a | quote }}{{ else if eq .Values.b "x" }}{{ toYaml .Values.c }}{{ else }}{{ json . }}{{ end }}
{{- range $k, $v := .Values.env }}{{ $k }}: {{ include "x" . | nindent 4 }}{{ printf "%s" (lower .Name) }}{{- end }}`;
  const vue = `{{ msg }} {{ n + 1 }} {{ ok ? 'y' : 'n' }} {{ $t('a.b') }} {{ a | capitalize }} {{ capitalize(x) }} {{ a?.b }}`;
  const jinja = `{% for u in users %}{{ u.name|e }} {{- x -}} {{ a if b else c }} {{ a or b }} {{ x['k'] }} {{ a ~ b }}{% endfor %}`;

  it.each([jsx, workflow])('pass through a manifest without a warning', (text) => {
    expect(rendered(`${text}{{name}}`, data)).toEqual({ text: `${text}otter`, warnings: [] });
  });

  it.each([jsx, workflow, helm, vue, jinja])('pass through a manifest, also inside a block', (text) => {
    expect(rendered(text, data).text).toBe(text);
    expect(rendered(`{{#if name}}${text}{{else}}no{{/if}}`, data).text).toBe(text);
  });

  it('keep their JSX under Plop', () => {
    expect(rendered(`${jsx}{ids.{{name}}}`, data, plopDialect())).toEqual({ text: `${jsx}{ids.otter}`, warnings: [] });
  });

  it('lose a workflow expression under Plop, as they always have, but with a warning', () => {
    const warnings = [expect.stringMatching(/^t\.hbs:1: \${{ github\.sha }}/)];
    expect(rendered('${{ github.sha }} ${{name}}', data, plopDialect())).toEqual({ text: '$ $otter', warnings });
  });
});

describe('a plop template', () => {
  it("has Plop's case helpers", () => {
    expect(rendered('{{pascalCase title}} {{kabobCase "aB"}} {{code}}', data, plopDialect()).text).toBe(
      'Step_2 a-b A &amp; &lt;&#x27;b&#x27;&gt;',
    );
  });

  it.each([
    ['\n{{unregistered name}}', /^t\.hbs:2: Missing helper: "unregistered"/],
    ['{{pascalCase nope}}', /^t\.hbs:1: {{pascalCase nope}} failed: Its argument has no value/],
    ['{{> broken}}', /^partial broken:2: /],
    ['{{> endless}}', /^partial endless:1: .*limit of 500/],
  ])('refuses %j', (source, message) => {
    const dialect = plopDialect({}, { broken: '\n{{#if a}}', endless: '{{> endless}}' });
    expect(() => rendered(source, data, dialect)).toThrow(message);
  });
});

describe('renderPath', () => {
  it.each([
    ['src\\{{name}}\\a.ts', 'src/otter/a.ts'],
    ['src\\a.ts', 'src/a.ts'],
    ['(shop)/[id]/{{code}}', "(shop)/[id]/A & <'b'>"],
    ['{{#if none}}sub/{{/if}}{{none}}.env', '.env'],
  ])('%j gives %j', (source, path) => expect(renderPath(source, data, optionsFor())).toBe(path));

  it.each([
    ['{{titel}}.txt', /"titel" is not a known name/],
    ['{{ a ? b : c }}', /not a helper/],
    ['{{none}}/a', /empty part/],
    ['a/{{none}}{{none}}/b', /empty part/],
    ['a/{{pascalCase none}}', /empty part/],
    ['a/{{#if none}}x{{/if}}/b', /empty part/],
  ])('refuses %j', (source, message) => expect(() => renderPath(source, data, optionsFor())).toThrow(message));

  it('is lenient but unescaped for Plop', () => {
    expect(renderPath('a/{{nope}}/{{code}}', data, optionsFor(plopDialect()))).toBe("a//A & <'b'>");
  });
});

describe("a plopfile's path", () => {
  const path = (source) => renderPath(source, { ...data, empty: '', root: '/abs' }, optionsFor(plopDialect()));

  it.each([
    ['{{base}}/x', 'base'],
    ['{{kebabCase empty}}/x', 'empty'],
    ['{{{none}}}\\x', 'none'],
    ['{{#if none}}{{none}}{{/if}}/x', 'none'],
  ])('%j does not turn absolute', (source, name) => expect(() => path(source)).toThrow(name));

  it.each([
    ['{{root}}/x', '/abs/x'],
    ['{{empty}}{{root}}/x', '/abs/x'],
    ['/{{empty}}/x', '//x'],
    ['{{empty}}x', 'x'],
    ['{{#if none}}/a{{/if}}{{#if name}}/b{{/if}}', '/b'],
  ])('%j gives %j', (source, wanted) => expect(path(source)).toBe(wanted));
});

describe('renderOptionalPath', () => {
  it.each([
    ['{{#if none}}Dockerfile{{/if}}', undefined],
    ['a/{{#if none}}b{{/if}}/{{none}}', undefined],
    ['{{#if name}}Dockerfile{{/if}}', 'Dockerfile'],
    ['{{#if none}}sub/{{/if}}file', 'file'],
  ])('%j gives %j', (source, path) => expect(renderOptionalPath(source, data, optionsFor())).toBe(path));

  it.each(['a/{{none}}', '{{#if name}}{{kebabCase none}}{{/if}}/a', '{{#if none}}a{{/if}}{{@root.none}}'])(
    'says which name left a part of %j empty',
    (source) => {
      expect.assertions(1);
      try {
        renderOptionalPath(source, data, optionsFor());
      } catch (error) {
        expect(emptyNamesOf(toXoError(error, 'action 1'))).toEqual(['none']);
      }
    },
  );
});

describe('renderCodeSegments', () => {
  it.each([
    ['{ a: {{name}}}', '{ a: |<otter>|}'],
    ['f({{{name}}}, {{none}}{{name}})', 'f(otter, |<>|<otter>|)'],
    ['<P style={{ a: 1 }} x={ {{name}} } y={{{name}}} />', '<P style={{ a: 1 }} x={ |<otter>| } y=otter />'],
    ["[{{#each list}}'{{this}}',{{/each}}{{#if none}}x{{/if}}]", "['|<a>|','|<b>|',]"],
  ])('cuts %j into %j', (source, wanted) => {
    const segments = renderCodeSegments(source, data, optionsFor());
    expect(segments.map(({ text, isValue }) => (isValue ? `<${text}>` : text)).join('|')).toBe(wanted);
  });
});

describe('checkTemplate', () => {
  it('tells a reporter whether an unknown name is near a known one', () => {
    const near = [];
    const reporter = { error: expect.fail, tagWarning: (warning) => near.push(warning.isNearKnownName) };
    checkTemplate('{{titel}}{{opacity}}{{#if nmae}}{{/if}}', data, { ...optionsFor(), reporter }, 'content');
    expect(near).toEqual([true, false, true]);
  });

  it('looks into every branch, and leaves the names inside each alone', () => {
    const options = optionsFor();
    checkTemplate(
      '{{#if name}}{{one}}{{else}}\n{{#each list as |x|}}{{x}}{{y}}{{../two}}{{/each}}{{/if}}',
      data,
      options,
      'content',
    );
    expect(options.warnings).toEqual([
      expect.stringMatching(/^t\.hbs:1: .*"one"/),
      expect.stringMatching(/^t\.hbs:2: .*"two"/),
    ]);
  });

  it.each(['path', 'command'] as const)('takes an unknown name in a %s as an error', (use) => {
    expect(() => checkTemplate('{{#if none}}{{nmae}}{{/if}}', data, optionsFor(), use)).toThrow(/nmae/);
  });
});

describe('large and hostile input', () => {
  it.each(['{{', '{{ ', '{{[', '{{a "', '{{a [{{a [x] ', '{{!', '{{{{a}}}} ', '\\{{'])(
    'gets through many of %j',
    (unit) => {
      const source = `${unit.repeat(30_000)}${unit === '{{!' ? '' : ', }}'}`;
      expect(rendered(source, { a: 'a' }).text.length).toBeGreaterThan(30_000);
    },
  );

  it('stops warning after a hundred', () => {
    expect(rendered('{{ msg }}\n'.repeat(500), data).warnings).toHaveLength(101);
  });
});
