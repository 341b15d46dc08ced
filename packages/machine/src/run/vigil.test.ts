import { expect, test } from 'vitest';
import { VigilLog, VigilWatch } from './vigil.ts';

const threads = [{ thread: 0, wait: 'mutex', object: 64 }];
const polling = (number, attempts) => ({
  activity: { kind: 'missing', block: 1 },
  vigil: { number, attempts, threads },
});
const asleep = (number) => ({
  ...polling(number, 1),
  activity: { kind: 'threads-asleep', threads },
});
const running = { activity: { kind: 'running' } };

/** The number of the first round that shows a deadlock, from 1, or 0 if none does. */
function verdictOn(...rounds) {
  const watch = new VigilWatch();
  return rounds.findIndex((round) => watch.review(round)) + 1;
}

test('a vigil lasts while the bells and their counts stay the same', () => {
  const log = new VigilLog();
  const attempt = (words, patienceMs = Infinity) => {
    log.attempt(
      words.map((word, block) => ({ block, word })),
      patienceMs,
      () => threads,
    );
    return log.latest && [log.latest.number, log.latest.attempts];
  };
  expect(attempt([0, 0])).toEqual([1, 1]);
  expect(attempt([0, 0])).toEqual([1, 2]);
  expect(attempt([0, 1])).toEqual([2, 1]);
  expect(attempt([0])).toEqual([3, 1]);
  expect(attempt([0], 5)).toBeUndefined();
  expect(attempt([0])).toEqual([4, 1]);
});

test('a deadlock is proved once each node sleeps, or has looked twice since the second round', () => {
  const rounds = [1, 5, 6, 7].map((attempts) => [polling(1, attempts), asleep(3)]);
  expect(verdictOn(...rounds)).toBe(4);
});

test('a node that has left its vigil is never taken for deadlocked', () => {
  const rounds = (other) => [10, 20, 30, 40].map((looks) => [polling(1, looks), other(looks)]);
  expect(verdictOn(...rounds(() => running))).toBe(0);
  expect(verdictOn(...rounds(() => polling(2, 8)))).toBe(0);
  expect(verdictOn(...rounds((looks) => asleep(looks)))).toBe(0);
  expect(verdictOn(...rounds((looks) => polling(looks, looks)))).toBe(0);
});
