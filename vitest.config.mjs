import { defineConfig } from 'vitest/config';

// The same suite runs under the sanitizers, where the kernels are tens of times slower.
const timeout = 300_000;

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: '100%',
    testTimeout: timeout,
    hookTimeout: timeout,
  },
});
