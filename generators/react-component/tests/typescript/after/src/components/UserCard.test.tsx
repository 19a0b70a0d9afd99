import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test } from 'vitest';
import { UserCard } from './UserCard';

test('UserCard shows its children', () => {
  expect(renderToStaticMarkup(<UserCard>Hello</UserCard>)).toContain('Hello');
});
