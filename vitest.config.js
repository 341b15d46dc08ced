import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

// Time limits only turn a hang into a failure. No test asserts a speed.
const limits = { testTimeout: 120_000, hookTimeout: 120_000 };

// A worker loads the source once for all its files, so a test must undo its own spies and fake timers.
const common = { ...limits, isolate: false };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        resolve: {
          alias: { 'floe-dsm': join(import.meta.dirname, 'packages/processor/src/public.ts') },
        },
        test: { name: 'unit', include: ['packages/*/src/**/*.test.ts'], ...common },
      },
      { test: { name: 'command', include: ['test/*.test.ts'], ...common } },
      {
        test: {
          name: 'system',
          include: ['test/system/*.test.ts'],
          ...common,
          testTimeout: 300_000,
        },
      },
    ],
  },
});
