import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { load } from '../../src/base/libraries';
import {
  checkCondition,
  checkExpression,
  evaluateCondition,
  evaluateExpression,
  namesIn,
} from '../../src/templates/expressions/expression';
import type { Data } from '../../src/templates/handlebars/dialect';
import { recordingData, SEEDED } from './setup';

const data = { kind: 'client', n: 2, yes: true, none: undefined, tools: ['a', 'bb'], team: { lead: 'ops' } };
const place = (): string => 'generator.json:7';

function holds(source: string, values: Data = data, warnings: string[] = []): boolean {
  return evaluateCondition(source, values, { place, warn: (message) => warnings.push(message) });
}

describe('a condition', () => {
  it.each([
    ["kind === 'client' && !none", true],
    ['/^CL/i.test(kind) && `${kind}-${n}` === "client-2"', true],
    ["tools.filter((tool, at) => tool.length > at).every(tool => tools.includes(tool)) && 'lead' in team", true],
    ['none?.deep.deeper.includes(1) ?? kind.match(/x/)', false],
    ["typeof absent === 'undefined'; // why", true],
    ['false', false],
    ['undefined', false],
    [Array(300).fill('none').join(' || '), false],
  ])('%j is %j', (source, wanted) => {
    const warnings: string[] = [];
    expect([holds(source, data, warnings), warnings]).toEqual([wanted, []]);
  });

  it('reads only what it uses, through proxies', () => {
    const { data: proxy, reads } = recordingData({ ...data, signals: recordingData({}).data });
    expect(holds("signals['file:a'] && !signals['pkg:vue'] || kind", proxy)).toBe(true);
    expect([...reads]).toEqual(['signals']);
  });

  it('needs no parser for one name', () => {
    const acorn = vi.spyOn(load, 'acorn');
    expect([holds('yes'), holds(' ! yes '), holds('!none')]).toEqual([true, false, true]);
    expect(acorn).not.toHaveBeenCalled();
    acorn.mockRestore();
  });

  it.each(['knid', 'knid || knid'])('warns once of the unknown name in %j', (source) => {
    const warnings: string[] = [];
    expect(holds(source, data, warnings)).toBe(false);
    expect(warnings).toEqual([expect.stringMatching(/^generator\.json:7: .*"knid".*Did you mean "kind"/)]);
  });

  it.each([
    ...[
      '',
      'kind ===',
      'kind kind',
      'yes) || (yes',
      "kind = 'x'",
      'n++',
      'this',
      'new Date()',
      'delete team.lead',
      '({ a() {} })',
      '({ get a() { return 1 } })',
      '({ __proto__: team })',
    ],
    ...['kind, n', 'run()', "import('fs')", 'kind`x`', '(() => 1)()', 'tools.push(1)', 'false && tools.sort()', '1n'],
    ...[
      "kind.constructor.constructor('return true')()",
      'team.__proto__',
      'tools.some(({ a }) => a)',
      'tools.some(t => { })',
    ],
  ])('refuses %j, and so does check', (source) => {
    const error = expect.objectContaining({
      code: 'INVALID_CONDITION',
      message: expect.stringContaining(`\`${source}\``),
    });
    expect(() => holds(source)).toThrow(error);
    expect(() => checkCondition(source, data, { place, warn: () => {} })).toThrow(error);
  });

  it.each([
    "kind['constr' + 'uctor']",
    "team[['__proto__']]",
    'team.hasOwnProperty',
    "tools['pu' + 'sh'](1)",
    'none.length',
  ])('refuses %j when it runs', (source) => expect(() => holds(source)).toThrow(/^generator\.json:7: The condition/));

  it.each([101, 100_000])('refuses %i levels of nesting by name', (depth) => {
    expect(() => holds(`${'('.repeat(depth)}1${')'.repeat(depth)}`)).toThrow(/limit of 100/);
  });

  it('is checked in every branch', () => {
    const warnings: string[] = [];
    checkCondition('false && tools.some((t) => t === knid)', data, {
      place,
      warn: (message) => warnings.push(message),
    });
    expect(warnings).toEqual([expect.stringContaining('"knid"')]);
  });

  it('agrees with JavaScript', () => {
    const atom = fc.constantFrom(...Object.keys(data), '0', '1.5', "''", "'2'", 'null', 'team.lead', 'tools[1]', '[]');
    const binary = fc.constantFrom(...'=== !== == != < <= > >= + - * / % ** & | ^ << >> >>> && || ?? in'.split(' '));
    const forms = [
      '!A',
      '-A',
      '+A',
      '~A',
      'typeof A',
      'void A',
      'A ? B : n',
      '[A, B]',
      '`${A}:${B}`',
      'A.length',
      'A?.length',
    ];
    const calls = ['A?.includes(B)', 'A.slice(B)', 'A.concat(B)', 'tools.some((n) => A)', 'tools.filter((t, n) => A)'];
    const { expression } = fc.letrec<{ expression: string }>((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        atom,
        fc.tuple(tie('expression'), binary, tie('expression')).map((parts) => `(${parts.join(' ')})`),
        fc
          .tuple(fc.constantFrom(...forms, ...calls), tie('expression'), tie('expression'))
          .map(([form, a, b]) => `(${form.replace(/[AB]/g, (slot) => `(${slot === 'A' ? a : b})`)})`),
      ),
    }));
    fc.assert(
      fc.property(expression, (source) => {
        let value: unknown;
        try {
          value = new Function(...Object.keys(data), `return ${source}`)(...Object.values(data));
        } catch {
          expect(() => holds(source)).toThrow();
          return;
        }
        expect(holds(source)).toBe(Boolean(value));
        expect(holds(`\`\${${source}}\` === wanted`, { ...data, wanted: `${value}` })).toBe(true);
      }),
      SEEDED,
    );
  });
});

describe('an expression', () => {
  const options = { place, warn: (message) => expect.fail(message) };

  it.each([
    ['tools', ['a', 'bb']],
    ['!tools', false],
    [
      "' a, ,b c'.split(',').map((part) => part.trim()).filter((part) => part).map((part) => pascalCase(part))",
      ['A', 'BC'],
    ],
    ["{ kind, 'a-b': n, [kind]: none ?? 1, ...team }", { kind: 'client', 'a-b': 2, client: 1, lead: 'ops' }],
    ["[...tools, ...(yes ? [[1]] : []), ...'xy']", ['a', 'bb', [1], 'x', 'y']],
    ['`${capitalize(kind)}/${slugify("Mon Café")}/${kebabCase(none)}`', 'Client/mon-cafe/'],
    ['tools.toSorted((a, b) => b.length - a.length).find((tool) => tool)', 'bb'],
    ["kind.replace(/^./, (first) => upperCase(first)).replace(/(e)(n)/, '$2$1')", 'Clinet'],
  ])('%s', (source, wanted) => expect(evaluateExpression(source, data, options)).toEqual(wanted));

  it('reads an answer that has the name of a helper', () => {
    expect(evaluateExpression('kebabCase + kebabCase(kebabCase)', { kebabCase: 'aB' }, options)).toBe('aBa-b');
  });

  it.each([
    ['kebabcase(kind)', /Did you mean "kebabCase"/],
    ['kebabCase()', /kebabCase\(name\)/],
    ['tools.map(kebabCase)', /map\(\(item\) => kebabCase\(item\)\)/],
    ['kind +', /JavaScript expression/],
  ])('explains %s', (source, hint) => {
    const error = expect.objectContaining({
      message: expect.stringContaining('The expression'),
      hint: expect.stringMatching(hint),
    });
    expect(() => evaluateExpression(source, data, options)).toThrow(error);
    expect(() => checkExpression(source, data, options)).toThrow(error);
  });

  it.each(["{ ['__pro' + 'to__']: team }", '[...team]', "toString('a')"])('refuses %s', (source) => {
    expect(() => evaluateExpression(source, data, options)).toThrow(/can't be used/);
  });

  it('passes on the error of a name that it reads, unchanged', () => {
    const failing = {
      get a() {
        throw new Error('From a var');
      },
    };
    expect(() => evaluateExpression('a + 1', failing, options)).toThrow(/^From a var$/);
  });

  it.each([
    ['a', ['a']],
    ['undefined', []],
    ['a ? kebabCase(b.c) : d.map((e) => ({ e, f, g: h[i] }))', ['a', 'b', 'd', 'f', 'h', 'i']],
    ['a +', []],
  ])('%s reads %j', (source, names) => expect(namesIn(source)).toEqual(names));
});
