import { defineConfig } from 'vitest/config';

// These install and build real projects, so `npm test` leaves them out.
export default defineConfig({
  test: { include: ['tests/starters/*.slow.ts'], testTimeout: 900_000, hookTimeout: 240_000 },
});
