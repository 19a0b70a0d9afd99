import fc from 'fast-check';
import Handlebars from 'handlebars';
import { describe, expect, it } from 'vitest';
import { renderSegments } from '../../src/templates/handlebars/as-text';
import { handlebarsInstance } from '../../src/templates/handlebars/handlebars-instance';
import { manifestDialect } from '../../src/templates/handlebars/helpers';
import { renderPlain } from '../../src/templates/handlebars/plain';
import { renderPath } from '../../src/templates/handlebars/render';
import { optionsFor, plopDialect, rendered, SEEDED } from './setup';

type Options = Handlebars.HelperOptions & { name: string; loc: unknown };

const data = {
  name: 'sea <otter>',
  empty: '',
  yes: true,
  none: null,
  list: ['a', "b'", ''],
  rows: [{ name: 'r&1', list: ['x'] }, { name: 'r2' }],
  user: { name: 'ann', tags: { p: 'one', q: 'two' } },
  set: new Set(['s', 't']),
  'odd key': 'odd',
  lines: 'one\ntwo\n',
  lazy: (): string => 'called',
};

const dialect = plopDialect(
  {
    show: (...args: unknown[]) => {
      const { name, hash, fn } = args.pop() as Options;
      return JSON.stringify([name.replace('@', ''), args, hash, typeof fn]);
    },
    safe: (text: unknown) => new Handlebars.SafeString(`<${typeof text}>`),
    own(this: { name?: unknown }) {
      return typeof this.name === 'string' ? this.name : 'nameless';
    },
    loud(this: unknown, ...args: unknown[]) {
      return `[${`${(args.at(-1) as Options).fn(this)}`.toUpperCase()}]`;
    },
    where: (options: Options) => JSON.stringify(options.loc),
  },
  { sign: 'by {{name}}\n  {{@index}}{{../name}}{{k}}\n', layout: '<{{> @partial-block}}>', slot: '({{> part}})' },
);

const oracle = Handlebars.create();
oracle.registerHelper(dialect.helpers as Handlebars.HelperDeclareSpec);
oracle.registerPartial(dialect.partials);

function expectSame(source: string, wanted = oracle.compile(source)(data)): void {
  expect(rendered(source, data, dialect).text).toBe(wanted);
  const pieces = renderSegments(source, data, optionsFor(dialect));
  expect(pieces.map(({ text }) => text).join('')).toBe(wanted);
}

/** Holds wherever Handlebars renders the template at all. */
function expectSameIfValid(source: string): void {
  let wanted: string;
  try {
    wanted = oracle.compile(source)(data);
  } catch {
    return;
  }
  expectSame(source, wanted);
}

const oneOf = fc.constantFrom<string[]>;
const text = oneOf('', ' ', '\n', '\n', '\r\n', '  ', '\n\t', ' \n  ', 'x', 'y\n', '{ ', ' }', '\\', '\\\\', '$');
const value = oneOf(
  ...['name', 'empty', 'yes', 'none', 'list', 'rows', 'user', 'user.tags', 'user/name', 'set', 'lines', 'lazy', 'nope'],
  ...['this.name', './name', '../name', '../../name', '@index', '@key', '@last', '@../index', '@root.name'],
  ...['[odd key]', 'list.[1]', 'list.length', 'item', 'item.name', 'nth', '"odd key"', 'own'],
);
const inline = fc.oneof(
  value,
  oneOf(
    'this',
    'pascalCase "a-2"',
    'safe name',
    'lookup user "name"',
    "show 1 -2.5 true null 'q\\'' b=1 a=(show @key)",
  ),
  value.map((name) => `show ${name} k=${name}`),
);
const tilde = oneOf('', '', '', '~');
const tag = (inside: fc.Arbitrary<string>): fc.Arbitrary<string> =>
  fc.tuple(tilde, inside, tilde).map(([before, middle, after]) => `{{${before}${middle}${after}}}`);
const joined = (...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
  fc.tuple(...parts).map((all) => all.join(''));

const { body: template } = fc.letrec<{ body: string; node: string; block: string }>((tie) => ({
  body: fc.array(joined(text, tie('node')), { maxLength: 3 }).chain((nodes) => text.map((end) => nodes.join('') + end)),
  node: fc.oneof(
    { maxDepth: 3 },
    tag(inline),
    text,
    tag(inline.map((inside) => `{${inside}}`)).map((written) => `${written}.`),
    tag(oneOf('! note ', '!-- }} --', '> sign', '> sign user', '> sign k="v"')),
    { arbitrary: tie('block'), weight: 4 },
  ),
  block: fc
    .tuple(
      oneOf('#if', '#if', '#unless', '#each', '#each', '#with', '#loud', '^if', '#', '^', '#> layout'),
      value,
      fc.boolean(),
    )
    .chain(([opener, name, hasParams]) => {
      const helper = opener.replace(/^\W+/, '');
      const params = hasParams && /each|with/.test(helper) ? ' as |item nth|' : '';
      const chain = joined(tag(value.map((other) => `else if ${other}`)), tie('body'));
      return joined(
        tag(fc.constant(`${opener} ${name}${params}`)),
        tie('body'),
        fc.array(chain, { maxLength: /^#(if|each)/.test(opener) ? 3 : 0, size: 'xsmall' }).map((all) => all.join('')),
        helper === 'layout' ? text : fc.oneof(text, joined(tag(oneOf('else', '^')), tie('body'))),
        tag(fc.constant(`/${helper || name}`)),
      );
    }),
}));

describe('the plop dialect gives the bytes that Handlebars gives', () => {
  it.each([
    '{{name}} {{{name}}} {{&name}} {{nope}} {{list}} {{user}} {{yes}} {{none}}',
    '\\{{name}} \\\\{{name}} \\{{{name}}} \\{{a}}\\{{b}}',
    '{{#each rows as |row i|}}\n  {{i}} {{row.name}} {{../name}}\n  {{#each list}}{{../name}}{{@../index}}{{/each}}\n{{/each}}\n',
    '{{#if nope}}\na\n  {{else if yes}}\nb\n  {{else}}\nc\n  {{/if}}\nd',
    'a\n    {{> sign}}\nb',
    '{{#*inline "part"}}<{{name}}>{{/inline}}{{> part user}}{{> slot}}',
    '{{#> slot}}{{#*inline "part"}}in{{/inline}}{{/slot}}',
    '{{#> layout}}a{{#> layout}}{{name}}{{/layout}}{{/layout}}{{#> absent}}fallback{{/absent}}',
    '{{> (lowerCase "SIGN")}}',
    '{{{{loud}}}} {{name}} {{{{/loud}}}}',
    '{{#if 0 includeZero=true}}zero{{/if}}{{#with 0}}{{this}}{{/with}}',
    '{{{show "\\"}}}',
    'a\n  {{{where}}}',
    '{{ name }}{{\nname\n}}{{user .name}}{{margin:4}}{{...name}}{{nope k=1}}',
  ])('%j', (source) => expectSame(source));

  it('for any template made of its constructs', () => {
    fc.assert(fc.property(template, expectSameIfValid), { ...SEEDED, numRuns: SEEDED.numRuns / 4 });
  });

  it('for any jumble of its tokens', () => {
    const token = oneOf(
      ...'name|user|show |.|..|/|@|"|\'|[|]|(|)|=|~|!|--|\\| |\n|1|true|this|else|{|}|&|{{|}}'.split('|'),
    );
    const inside = fc.array(token, { maxLength: 5 }).map((tokens) => tokens.join(''));
    fc.assert(fc.property(joined(text, tag(inside), text, tag(oneOf('name')), text), expectSameIfValid), SEEDED);
  });

  it('for any template that takes the short cut', () => {
    const plain = oneOf(
      'name',
      ' name ',
      'user.name',
      'empty',
      'pascalCase name',
      'upperCase  user.tags.p',
      '{lowerCase name}',
    );
    const other = oneOf(
      'own',
      'name.length',
      'yes',
      'this.name',
      'safe name',
      'user .name',
      'nope',
      'upperCase "a"',
      'else',
    );
    const inside = fc.oneof({ arbitrary: plain, weight: 8 }, other);
    const sources = fc.array(
      joined(
        text,
        inside.map((written) => `{{${written}}}`),
        text,
      ),
      { maxLength: 4 },
    );
    let shortCuts = 0;
    fc.assert(
      fc.property(sources, (stretches) => {
        const source = stretches.join('');
        expectSameIfValid(source);
        if (renderPlain(source, data, dialect) !== undefined) shortCuts++;
        const forManifest = renderPlain(source, data, manifestDialect);
        if (forManifest === undefined) return;
        expect(forManifest).toBe(
          renderSegments(source, data, optionsFor()).reduce((all, piece) => all + piece.text, ''),
        );
      }),
      { ...SEEDED, numRuns: SEEDED.numRuns / 2 },
    );
    expect(shortCuts).toBeGreaterThan(SEEDED.numRuns / 10);
  });

  it('for any path that takes the short cut', () => {
    const parts = fc.array(oneOf('a', '/', '&', '{{name}}', '{{empty}}', '{{kebabCase name}}', '{{user.name}}'), {
      minLength: 1,
    });
    const outcome = (source, chosen) => {
      try {
        return renderPath(source, data, { ...optionsFor(), dialect: chosen });
      } catch (error) {
        return error.code;
      }
    };
    fc.assert(
      fc.property(parts, fc.constantFrom(dialect, manifestDialect), (written, chosen) => {
        // A comment sends the same path through the interpreter.
        expect(outcome(written.join(''), chosen)).toBe(outcome(`{{! }}${written.join('')}`, chosen));
      }),
      SEEDED,
    );
  });

  it('reads nothing inherited', () => {
    const source = '{{constructor}}{{name.constructor.name}}{{__proto__}}{{lookup user "toString"}}{{list.map}}';
    expect(rendered(source, data, dialect).text).toBe('');
  });
});

describe('plop.handlebars', () => {
  it('shares its helpers, partials and decorators with plop templates; the dialect wins', () => {
    const instance = handlebarsInstance();
    instance.registerHelper({ shared: () => 'shared', own: () => 'loses' });
    instance.registerPartial({ text: '{{shared}}', compiled: instance.compile('{{upperCase user.name}}') });
    instance.registerDecorator('fixed', () => () => 'decorated');
    expect(rendered('{{{own}}} {{> text}} {{> compiled}}', data, dialect).text).toBe('sea <otter> shared ANN');
    expect(rendered('{{*fixed}}x', data, dialect).text).toBe('decorated');
    expect(rendered('{{shared}}', {}).text).toBe('{{shared}}');
    expect(Handlebars.helpers.shared).toBeUndefined();
  });

  it('sees helpers that are added to the dialect later', () => {
    const live = plopDialect();
    expect(rendered('{{late}}', {}, live).text).toBe('');
    live.helpers.late = () => 'here';
    expect(rendered('{{late}}', {}, live).text).toBe('here');
  });
});
