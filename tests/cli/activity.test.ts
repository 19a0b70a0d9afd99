import { afterEach, expect, test, vi } from 'vitest';
import { showProgress } from '../../src/cli/activity';

const drawn = vi.hoisted(() => {
  vi.stubEnv('TERM', 'xterm');
  return [] as string[];
});
vi.mock('../../src/cli/streams', () => ({
  stderr: { isTerminal: true, colours: { cyan: String, dim: String }, write: (text) => drawn.push(text) },
}));
afterEach(() => void vi.useRealTimers());

test('the bar waits until the work is slow, and is wiped at the end', () => {
  vi.useFakeTimers();
  showProgress(1, 10);
  expect(drawn).toEqual([]);
  vi.advanceTimersByTime(500);
  showProgress(5, 10);
  showProgress(6, 10);
  showProgress(10, 10);
  expect(drawn).toEqual([`\r\x1b[K${'█'.repeat(15)}${'░'.repeat(15)} 5/10`, '\r\x1b[K']);
});
