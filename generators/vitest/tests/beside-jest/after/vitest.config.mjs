import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Files named .test and .spec are left to Jest.
    include: ['**/*.vitest.{js,jsx,ts,tsx}'],
    environment: 'node',
  },
});
