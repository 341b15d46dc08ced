import { expect, test } from 'vitest';
import { DeliveryModel } from './delivery.ts';

const IN_CYCLES = { pollNs: 2, pollIntervalNs: 100, interruptNs: 100, fastInterruptNs: 1 };

test.each([
  ['poll', 202],
  ['interrupt', 230],
  ['fast', 131],
])('by %s, the handler of a message that arrives at cycle 130 starts at %i', (delivery, start) => {
  expect(new DeliveryModel(delivery, IN_CYCLES).startNs(130, 0)).toBe(start);
});
