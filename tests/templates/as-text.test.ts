import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { renderRegex, renderReplacement, renderSegments } from '../../src/templates/handlebars/as-text';
import type { BlockOptions } from '../../src/templates/handlebars/block-helpers';
import { optionsFor, plopDialect, SEEDED } from './setup';

const answer = fc.string({ unit: fc.constantFrom(..."$$&1<>`'\\.*+?()[]{}|^-/ad\n") });
const dialect = plopDialect(
  {
    shout(this: unknown, { fn }: BlockOptions) {
      return fn(this).trim().toUpperCase();
    },
    reverse(this: unknown, { fn }: BlockOptions) {
      return [...fn(this)].reverse().join('');
    },
  },
  { line: '$1{{{v}}}\n' },
);

describe('an answer stays text', () => {
  it('in a regex', () => {
    const source = '^(a|b){{v}}[{{v}}x]{{#each list}}{{this}}{{/each}}\\1{{{v}}}\\\\{{v}}$';
    fc.assert(
      fc.property(answer, (v) => {
        fc.pre(v !== '');
        const regex = new RegExp(renderRegex(source, { v, list: [v] }, optionsFor()), 'u');
        expect(regex.test(`a${v}x${v}a${v}\\${v}`)).toBe(true);
      }),
      SEEDED,
    );
  });

  it('in a replacement', () => {
    const source = '$1{{v}} ${{v}} $0{{v}} $${{{v}}} {{#if true}}$2{{lowerCase v}}{{/if}}';
    fc.assert(
      fc.property(answer, (v) => {
        const replacement = renderReplacement(source, { v }, optionsFor());
        expect('abcdefghijkl'.replace(new RegExp('(.)'.repeat(12)), replacement)).toBe(
          `a${v} $${v} $0${v} $${v} b${v}`,
        );
      }),
      SEEDED,
    );
  });

  it.each([
    ['$1{{{v}}}', '$1$$2'],
    ['  {{> line}}\n', '  $1$$2\n'],
    ['{{#shout}} $1 x {{v}} {{/shout}}', '$1 X $$2'],
    ['{{#reverse}}{{v}}1${{/reverse}}', '$$12$$'],
  ])('through the helpers and partials of %j', (source, replacement) => {
    expect(renderReplacement(source, { v: '$2' }, optionsFor(dialect))).toBe(replacement);
  });

  it('in pieces', () => {
    expect(renderSegments('a{{none}}b{{#each list}}<{{this}}{{/each}}', { list: ['&'] }, optionsFor(dialect))).toEqual([
      { text: 'ab<', from: 'author' },
      { text: '&amp;', from: 'value' },
    ]);
  });
});
