import { defineConfig } from 'vitest/config';

// These need Wine, so `npm test` leaves them out.
export default defineConfig({
  test: { include: ['tests/windows/*.slow.ts'], testTimeout: 300_000, hookTimeout: 600_000 },
});
