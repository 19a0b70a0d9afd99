import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test } from 'vitest';
import { Badge } from './Badge';

test('Badge shows its children', () => {
  expect(renderToStaticMarkup(<Badge>Hello</Badge>)).toContain('Hello');
});
