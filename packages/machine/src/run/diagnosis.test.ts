import { expect, test } from 'vitest';
import { withAftermath } from './aftermath.ts';
import { diagnoseStall, isStalled } from './diagnosis.ts';

const REGIONS = [{ name: 'grid', firstBlock: 0, blocks: 8 }];
const status = (activity, rest) => ({
  activity,
  heldLocks: [],
  sent: 5,
  received: 5,
  drained: true,
  unfinished: [],
  ...rest,
});
const atBarrier = status({ kind: 'at-barrier', number: 1 });

test.each([
  ['everyone waits and nothing moves', [atBarrier, atBarrier], true],
  ['one is still computing', [atBarrier, status({ kind: 'running' })], false],
  ['a message is in flight', [atBarrier, { ...atBarrier, sent: 6 }], false],
  [
    'a message came and went between the rounds',
    [
      { ...atBarrier, received: 6 },
      { ...atBarrier, sent: 6 },
    ],
    false,
  ],
  ['a message has yet to be handled', [atBarrier, { ...atBarrier, drained: false }], false],
  ['all have finished', [status({ kind: 'finished' }), status({ kind: 'finished' })], false],
])('a stall is told from the state in which %s', (_when, second, stalled) => {
  expect(isStalled([atBarrier, atBarrier], second)).toBe(stalled);
});

test("a miss that nothing will answer is the protocol's fault, and not the program's", () => {
  const stuck = status(
    { kind: 'missing', block: 3 },
    { unfinished: ['block 3 is in state AwaitingCopy'] },
  );
  expect(diagnoseStall([atBarrier, stuck], REGIONS)).toEqual({
    kind: 'protocol',
    message: [
      'the protocol is stuck: a miss is waiting, but no message is on its way.',
      'n0 waits at barrier 1.',
      'n1 waits for block 3, of "grid".',
      'At n1, block 3 is in state AwaitingCopy.',
    ].join('\n  '),
  });
});

test.each([
  [[2, 3, 4], '2 blocks, of 5 in use'],
  [undefined, 'About 2 blocks, of 5 in use'],
])('the blocks of a lost node that held %j are counted', (copies, count) => {
  const nodes = [
    { lost: false, copies: [0, 1, 2], status: { firstTouches: 1 } },
    { lost: true, copies, status: { firstTouches: 4 } },
  ];
  const { message } = withAftermath(
    { kind: 'node-lost', message: 'n1 was lost.' },
    nodes,
    REGIONS,
    true,
  );
  expect(message).toBe(`n1 was lost.\n  ${count}, had their only copy there.`);
});
