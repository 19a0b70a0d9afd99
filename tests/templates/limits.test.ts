import { afterEach, describe, expect, it, vi } from 'vitest';
import { MIB } from '../../src/base/limits';
import { evaluateExpression } from '../../src/templates/expressions/expression';
import { renderSegments } from '../../src/templates/handlebars/as-text';
import { checkTemplate } from '../../src/templates/handlebars/render';
import { renderCommand } from '../../src/templates/shell/command';
import { optionsFor, plopDialect, rendered } from './setup';

const big = 'x'.repeat(MIB);
const list = (length) => Array(length).fill(1);
const limit = (text) => expect.objectContaining({ code: 'LIMIT', message: expect.stringMatching(text) });
const value = (source, data = {}) => evaluateExpression(source, data, { place: () => 'g.json:1', warn: () => {} });

/** Makes a second pass each time that the clock is read. */
function speedUpClock() {
  let now = 0;
  vi.spyOn(Date, 'now').mockImplementation(() => 1000 * now++);
}

afterEach(() => vi.restoreAllMocks());

describe('what a template renders', () => {
  it('may be 64 MiB, and not a byte more', () => {
    expect(rendered('{{big}}'.repeat(64), { big }).text.length).toBe(64 * MIB);
    expect(() => rendered(`${'{{big}}'.repeat(64)}.`, { big })).toThrow(limit(/^t\.hbs:1: .*64 MiB/));
  });

  it('is measured in bytes', () => {
    expect(() => rendered('{{v}}'.repeat(22), { v: '€'.repeat(MIB) })).toThrow(limit('64 MiB'));
  });

  it.each([
    ['values', '{{big}}'.repeat(600)],
    ['text in a loop', `{{#each l}}${big}{{/each}}`],
    ['values in a loop', '{{#each l}}{{../big}}{{/each}}'],
    ['json', '{{json many}}'],
    ['json of json', `{{not ${'(json '.repeat(30)}quote${')'.repeat(30)}}}`],
    ['an indented partial', `{{#*inline "p"}}${'a\n'.repeat(600)}{{/inline}}\n${' '.repeat(MIB)}{{> p}}\n`],
  ])('stops at the limit: %s', (_, source) => {
    const data = { big, l: list(600), many: Array(600).fill(big), quote: '"'.repeat(MIB) };
    expect(() => rendered(source, data)).toThrow(limit('64 MiB'));
  });

  it("counts what a plopfile's block helper adds", () => {
    const dialect = plopDialect({ pad: () => big });
    expect(() => rendered('{{#pad}}{{/pad}}'.repeat(600), {}, dialect)).toThrow(limit('64 MiB'));
  });

  it('counts empty values where each one is remembered', () => {
    const source = `{{#each l}}${'{{a}}'.repeat(100)}${big}{{/each}}`;
    expect(() => renderSegments(source, { l: list(64) }, optionsFor())).toThrow(limit('64 MiB'));
  });
});

describe('a template', () => {
  const nested = (depth) => `${'{{#if a}}'.repeat(depth)}x${'{{/if}}'.repeat(depth)}`;
  const chained = (depth) => `{{#if b}}${'{{else if b}}'.repeat(depth - 1)}{{else}}x{{/if}}`;
  const data = { a: true, b: false };

  it.each([nested, chained])('nests 500 blocks, and no more', (blocks) => {
    expect(rendered(blocks(500), data).text).toBe('x');
    checkTemplate(blocks(500), data, optionsFor(), 'content');
    for (const depth of [501, 20_000]) {
      expect(() => rendered(blocks(depth), data)).toThrow(limit('limit of 500'));
      expect(() => checkTemplate(blocks(depth), data, optionsFor(), 'content')).toThrow(limit('limit of 500'));
    }
  });

  it('nests 100 calls in parentheses, and no more', () => {
    const calls = (depth) => `{{not ${'(not '.repeat(depth)}1${')'.repeat(depth)}}}`;
    expect(rendered(calls(100), data).text).toBe('false');
    expect(() => rendered(calls(101), data)).toThrow(limit('limit of 100'));
  });

  it('renders 2 million blocks, and no more', () => {
    vi.spyOn(Date, 'now').mockReturnValue(0);
    expect(rendered('{{#each l}}{{/each}}', { l: list(2_000_000) }).text).toBe('');
    expect(() => rendered('{{#each l}}{{/each}}', { l: list(2_000_001) })).toThrow(limit('2 million'));
  });

  it.each(['{{a}}'.repeat(20), `{{or ${'(not a) '.repeat(20)}}}`])(
    'stops after 10 seconds, but not in a plopfile',
    (source) => {
      speedUpClock();
      expect(() => rendered(source, data)).toThrow(limit('10 seconds'));
      expect(() => rendered(source, data, plopDialect({ or: () => '', not: () => '' }))).not.toThrow();
    },
  );
});

describe('an expression', () => {
  it('builds a text of 64 MiB, and no more', () => {
    expect(value('big.repeat(64).length', { big })).toBe(64 * MIB);
    expect(() => value("big.repeat(64) + '.'", { big })).toThrow(limit(/^g\.json:1: The expression .*64 MiB/));
  });

  it.each([
    'big.repeat(600)',
    "''.padEnd(1e9)",
    'l.join(big)',
    "big.concat(...l.map(() => 'x').join('').split('').map(() => big))",
    'l.flatMap(() => big)',
    'big.slice(0, 600).replace(/x/g, () => big)',
    "big.slice(0, 600).replaceAll('x', big)",
    "big.replace(/x/g, '$`')",
    "big.repeat(9).split('').length",
    '[...big.repeat(9)].length',
    'kebabCase(big.repeat(9))',
    `\`${'${big}'.repeat(600)}\``,
    `[1]${'.map((a) => [a, a])'.repeat(40)}.join()`,
    `[big]${'.map((a) => ({ a, b: a }))'.repeat(7)}`,
  ])('stops before it builds too much: %#', (source) => {
    expect(() => value(source, { big, l: list(600) })).toThrow(limit('64 MiB'));
  });

  it('builds 256 MiB in all, and no more', () => {
    const source = 'l.every(() => big.repeat(64))';
    expect(value(source, { big, l: list(4) })).toBe(true);
    expect(() => value(source, { big, l: list(5) })).toThrow(limit('256 MiB'));
  });

  it('has 1,000 operators, and no more', () => {
    expect(value(list(1001).join('+'))).toBe(1001);
    expect(() => value(list(1002).join('+'))).toThrow(limit('1,000 operators'));
  });

  it.each(['()', '[]'])('nests %s 100 times, and no more', ([open, close]) => {
    expect(String(value(`${open.repeat(100)}1${close.repeat(100)}`))).toBe('1');
    expect(() => value(`${open.repeat(101)}1${close.repeat(101)}`)).toThrow(limit('limit of 100'));
  });

  it('counts operators that nest without brackets', () => {
    expect(value(`${'!'.repeat(100)}1`)).toBe(true);
    expect(() => value(`${'!'.repeat(101)}1`)).toThrow(limit('limit of 100'));
  });

  it.each(['l.every(() => true)', `'a'${'.trim()'.repeat(20)}`])('stops after 5 seconds: %#', (source) => {
    speedUpClock();
    expect(() => value(source, { l: list(20) })).toThrow(limit('5 seconds'));
  });

  it('does not start a search that could not be stopped', () => {
    expect(() => value('big.lastIndexOf(big.slice(0, 1e4))', { big })).toThrow(limit('5 seconds'));
  });
});

describe('a command', () => {
  const command = (source) => renderCommand(source, { big, v: 'a' }, optionsFor(), 'linux');

  it('may be 1 MiB, and no more', () => {
    expect(command('{{{big}}}').script).toBe(big);
    expect(() => command('{{{big}}}.')).toThrow(limit('1 MiB'));
  });

  it('nests 100 levels, and no more', () => {
    const nested = (depth) => `${'$(a '.repeat(depth)}{{v}}${')'.repeat(depth)}`;
    expect(command(nested(100)).env).toEqual({ XO_VALUE_1: 'a' });
    expect(() => command(nested(101))).toThrow(limit('limit of 100'));
  });
});
