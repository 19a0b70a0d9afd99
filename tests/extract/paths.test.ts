import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findSyntaxError } from '../../src/formats/registry';
import { hasName, Placeholders } from '../../src/frontends/manifest/extract/names/placeholders';
import { manifestDialect } from '../../src/templates/handlebars/helpers';
import { render } from '../../src/templates/handlebars/render';
import { json } from '../support/project';
import { crlf, seeded } from '../support/seeded';
import { projectWith } from './support';

const capital = (word) => word[0].toUpperCase() + word.slice(1);

/** A feature as a person would write it for these words. */
function feature(words) {
  const Pascal = words.map(capital).join('');
  const camel = words[0] + words.slice(1).map(capital).join('');
  const [kebab, snake, lower] = ['-', '_', ' '].map((separator) => words.join(separator));
  const Title = words.map(capital).join(' ');
  return {
    [`src/${kebab}/${Pascal}.tsx`]: `import './${kebab}.css';
import styles from './${Pascal}.module.css';
import { use${Pascal} } from './use-${kebab}';

// Shows one ${lower}, never a cardinal or a discard.
const ${snake.toUpperCase()}_ID = \`\${${camel}Id}/${kebab}\`;
export function ${Pascal}({ ${camel} }: ${Pascal}Props) {
  if (!use${Pascal}(${camel}.${snake}_id)) throw new Error('${capital(lower)} not found');
  return (
    <a href="/${kebab}/:${camel}" className="big ${kebab}" style={{ top: 0 }} ${camel}={${camel}} title="${Title}">
      <h1 className={styles.${camel}}>${Title}</h1> Edit this ${lower} {${camel}} {\`\${${camel}}\`}
    </a>
  );
}
${Pascal}.displayName = '${Pascal}';
`,
    [`src/${kebab}/use-${kebab}.ts`]: `export const use${Pascal} = Boolean;\n`,
    [`src/${kebab}/${kebab}.css`]: `.${kebab}, .${kebab}__title { color: var(--${kebab}-color); }\n`,
    [`src/${kebab}/${Pascal}.module.css`]: `.${camel} {}\n`,
    [`src/${kebab}/${Pascal}.vue`]: `<script setup>\nconst ${camel} = 1\n</script>\n<template><app-${kebab} class="${kebab}" :a="${camel}">A ${lower}: {{ ${camel} }}</app-${kebab}></template>\n<style>.${kebab} {}</style>\n`,
    [`src/${kebab}/${Pascal}.svelte`]: `<p class="${kebab}">{${camel}} ${lower}</p>\n`,
    [`src/${kebab}/en.json`]: json({ [camel]: { title: Title } }),
    [`src/${kebab}/${snake}.py`]: `from .${snake} import ${Pascal}\n${snake} = get_${snake}()  # the ${lower}\nprint(f"a {${snake}} {self.${snake}}")\n`,
    [`src/${kebab}/run.sh`]: `${snake}=1\necho "a $${snake} \${${snake}}"\n`,
    [`src/${kebab}/README.md`]: `# ${Title}\n\nUse \`${Pascal}\` for a [${lower}](./${kebab}.css).\n`,
  };
}

test('a name of any length gives the code that was written for another name', async () => {
  const word = fc.constantFrom('card', 'user', 'invoice', 'tag', 'price', 'otter', 'box');
  const words = (maxLength) => fc.uniqueArray(word, { minLength: 1, maxLength });
  const property = fc.asyncProperty(words(2), words(3), fc.constantFrom(' ', '-', '_'), async (from, to, separator) => {
    fc.pre(from.join() !== to.join());
    const project = projectWith(feature(from));
    const { warnings } = await project.extract({ paths: [`src/${from.join('-')}`], name: from.map(capital).join('') });
    expect(warnings).toEqual([]);
    await project.run(to.join(separator));
    for (const [file, text] of Object.entries<string>(feature(to))) {
      expect(project.read(file)).toBe(text);
      expect(findSyntaxError(text, file)).toBeUndefined();
    }
  });
  await fc.assert(property, { ...seeded(5), examples: [[['card'], ['price', 'tag'], ' ']], endOnFailure: true });
});

test('any mix of braces, backslashes and names survives', () => {
  const piece = fc.constantFrom(
    ...'{ { {{ } }} \\ \\ $ ~ ! # / > UserCard UserCard name'.split(' '),
    ' ',
    '\n',
    '\r\n',
  );
  const names = new Placeholders('UserCard');
  const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
    const text = pieces.join('').replaceAll('Cardname', 'Card name');
    const marked = names.inText(text, 'a.txt');
    expect(hasName(marked)).toBe(text.includes('UserCard'));
    const warn = (message) => expect.fail(message);
    const rendered = render(
      names.toTemplate(marked),
      { name: 'price tag' },
      { dialect: manifestDialect, file: 'a', warn },
    );
    expect(rendered).toBe(text.replaceAll('UserCard', 'PriceTag'));
  });
  fc.assert(property, seeded(500));
});

describe('the text for "price tag"', () => {
  test.each([
    ['UserCard', 'a.txt', 'user.card user/card USER CARD usercard', 'price.tag price/tag PRICE TAG pricetag'],
    ['UserCard', 'a.js', 'f(user.card, superuserCard, UserCardinal)', 'f(user.card, superuserCard, UserCardinal)'],
    [
      'card',
      'a.js',
      'f(cards, getCards, CARDS, APICard, CARDINAL)',
      'f(priceTags, getPriceTags, PRICE_TAGS, APIPriceTag, CARDINAL)',
    ],
    ['category', 'a.js', "f(categories, '/categories')", "f(priceTags, '/price-tags')"],
    ['person', 'a.js', 'f(people, person)', 'f(priceTags, priceTag)'],
    ['invoices', 'a.js', 'class InvoicesService extends Invoice {}', 'class PriceTagService extends PriceTag {}'],
    ['APIKey', 'a.js', 'const apiKey = new APIKey(API_KEY)', 'const priceTag = new PriceTag(PRICE_TAG)'],
    [
      'Button',
      'a.tsx',
      'const Button = (p: ButtonHTMLAttributes<HTMLButtonElement>) => <button type="button" className="button"></button>',
      'const PriceTag = (p: ButtonHTMLAttributes<HTMLButtonElement>) => <button type="button" className="price-tag"></button>',
    ],
    ['order', 'a.css', '.order { order: 1; border: 0 }', '.price-tag { order: 1; border: 0 }'],
    ['table', 'a.css', '.table table { display: table }', '.price-tag table { display: table }'],
    [
      'Card',
      'a.jsx',
      "import { Card } from 'kit/Card'; const MyCard = <Card />",
      "import { Card } from 'kit/Card'; const MyPriceTag = <Card />",
    ],
    [
      'card',
      'a.js',
      "q('SELECT * FROM card'); gql`{ card { id } }`",
      "q('SELECT * FROM price_tag'); gql`{ priceTag { id } }`",
    ],
    [
      'order',
      'a.js',
      'q(`SELECT order.id\nFROM order ORDER BY ${order}`)',
      'q(`SELECT price_tag.id\nFROM price_tag ORDER BY ${priceTag}`)',
    ],
    [
      'card',
      'a.html',
      '@if (card) { <b [card]="card">a card</b> }',
      '@if (priceTag) { <b [priceTag]="priceTag">a price tag</b> }',
    ],
    ['card', 'a.yml', 'card:\n  run: ${{ env.CARD }} card', 'price-tag:\n  run: ${{ env.PRICE_TAG }} price-tag'],
  ])('from %s in %s: %s', async (name, file, text, wanted) => {
    const project = projectWith({ [`${name}/${file}`]: text, 'package.json': json({ dependencies: { kit: '1' } }) });
    await project.extract({ paths: [name], name });
    const { changes } = await project.run('price tag');
    expect(project.read(changes[0].path)).toBe(wanted);
  });
});

test('bytes, modes and odd names are kept, and ignored files are left out', async () => {
  const files = (name) => ({
    [`${name}/crlf.txt`]: crlf(`a\n${name}\n`),
    [`${name}/utf16.txt`]: Buffer.from(`\ufeff${name} é`, 'utf16le'),
    [`${name}/latin.txt`]: Buffer.from(`${name} é`, 'latin1'),
    [`${name}/${name}.png`]: Buffer.from('\0Card{{name}}'),
    [`${name}/run.sh`]: { text: `echo ${name}`, mode: 0o755 },
    [`${name}/view.hbs`]: '{{#if a}}{{> b}}{{/if}}',
    [`${name}/.gitignore`]: 'dist\n',
    [`${name}/{{a}}/{${name}}.txt`]: '',
  });
  const extras = {
    'Card/dist/a.js': '',
    'Card/node_modules/a.js': '',
    'Card/yarn.lock': '',
    'Card/link': { link: 'run.sh' },
  };
  const project = projectWith({ ...files('Card'), ...extras });
  const { omitted } = await project.extract({ paths: ['Card'], name: 'Card' });
  expect(omitted).toEqual([{ path: 'Card/link', reason: 'a symbolic link' }]);
  await project.run('Tile');
  expect(project.state(/^(?!Tile)/)).toEqual(projectWith(files('Tile')).state(/^(?!Tile)/));
});

test('a folder that holds other cards keeps its name', async () => {
  const project = projectWith({ 'cards/Card.js': "import a from '@/cards/base';\n", 'cards/base.js': '' });
  await project.extract({ paths: ['cards/Card.js'], name: 'Card' });
  await project.run('Tile');
  expect(project.read('cards/Tile.js')).toBe("import a from '@/cards/base';\n");
});

test("the project's test runner finds no test in the generator, after an update of the case too", async () => {
  const project = projectWith({ 'card/card.test.ts': 'card();\n', 'card/card.ts': 'card;\n' });
  await project.extract({ paths: ['card'], name: 'card' });
  project.write({ '.xo/generators/made/templates/{{kebabCase name}}/more.spec.ts.hbs': '' });
  expect((await project.xo(['test', '--update'])).stdout).toContain('1 updated');
  const stored = fs.readdirSync(path.join(project.root, '.xo/generators/made/tests/original/after/card'));
  expect(stored).toEqual(['card.test.ts.xo-case', 'card.ts', 'more.spec.ts.xo-case']);
});

test('it warns of a spelling that no helper gives, and of a path without the name', async () => {
  const project = projectWith({ 'a.js': "userCard('X-User-Card')" });
  const { warnings } = await project.extract({ paths: ['a.js'], name: 'UserCard' });
  expect(warnings).toEqual([expect.stringContaining('not in its path'), expect.stringContaining(': User-Card')]);
});

test('it warns of an import that changes with the name and was not extracted', async () => {
  const project = projectWith({ 'Card.js': "import './card.css';\n", 'card.css': '' });
  const { warnings } = await project.extract({ paths: ['Card.js'], name: 'Card' });
  expect(warnings).toEqual([expect.stringContaining('Card.js imports ./card.css, which is not among')]);
});
