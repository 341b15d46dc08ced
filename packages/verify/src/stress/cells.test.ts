import { protocolNamed } from '@floe/coherence';
import { expect, test } from 'vitest';
import { cells } from './cells.ts';

test('a home that forgets a reader fails, and the program shrinks to a few steps', () => {
  const conditions = { protocol: protocolNamed('write-once', 'lost-reader'), faults: [] };
  const { failure } = cells.run(0, conditions, () => {});
  expect(failure.message).toMatch(/^deadlock/);
  expect(failure.shrunk.join(';').split(';').length).toBeLessThan(40);
});
