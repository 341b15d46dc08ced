import { defineConfig } from 'vitest/config';

// Time limits only turn a hang into a failure. No test asserts a speed.
const limits = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['packages/*/src/**/*.test.ts'], ...limits } },
      { test: { name: 'command', include: ['test/*.test.ts'], ...limits } },
      {
        test: {
          name: 'system',
          include: ['test/system/*.test.ts'],
          ...limits,
          testTimeout: 300_000,
        },
      },
    ],
  },
});
