import { fatTree } from '@floe/fabric';
import { expect, test } from 'vitest';
import { badLinks } from './bad-links.ts';

/** Eight nodes, whose ports have each carried 50 packets each way unless told otherwise. */
function blame(ports, nodes = {}) {
  const quiet = { received: 50, sent: 50, corrupted: 0, doomed: 0 };
  return badLinks(fatTree(8), {
    ports: (router) => [0, 1, 2, 3].map((port) => ({ ...quiet, ...ports[`${router} ${port}`] })),
    counters: (node) => nodes[node],
  });
}

test('each end of a link answers for the direction that it receives, and the worst link is first', () => {
  const ports = {
    'r0.0 0': { corrupted: 1 },
    'r0.1 3': { corrupted: 2 },
    'r1.1 1': { corrupted: 5 },
  };
  expect(blame(ports)).toEqual([
    { name: 'r0.1-r1.1', upward: 5, downward: 2, packets: 100 },
    { name: 'n0-r0.0', upward: 1, downward: 0, packets: 100 },
  ]);
});

test('a link into a node is blamed for the discards that its switch did not foresee', () => {
  const ports = { 'r0.1 0': { doomed: 4 }, 'r0.1 1': { doomed: 4 } };
  expect(blame(ports, { n2: { discards: 4 }, n3: { discards: 7 } })).toEqual([
    { name: 'n3-r0.1', upward: 0, downward: 3, packets: 100 },
  ]);
});

test('a link that repeats damaged packets is not blamed for the damage', () => {
  expect(blame({ 'r0.1 0': { doomed: 4 } }, { n2: { discards: 6, duplicates: 20 } })).toEqual([]);
});
