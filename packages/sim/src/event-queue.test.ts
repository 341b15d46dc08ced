import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventQueue } from './event-queue.ts';

test('events run in the order of their times, and then of their scheduling', () => {
  const moves = fc.array(fc.option(fc.nat(40), { freq: 4 }), { maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(moves, (times) => {
      const events = new EventQueue();
      const due = [];
      let ran;
      const step = () => {
        ran = undefined;
        expect(events.step()).toBe(due.length > 0);
        expect(ran).toEqual(due.sort((a, b) => a.timeNs - b.timeNs).shift());
      };
      times.forEach((timeNs, id) => {
        if (timeNs === null) return step();
        due.push({ id, timeNs: Math.max(timeNs, events.nowNs) });
        events.at(timeNs, (nowNs) => (ran = { id, timeNs: nowNs }));
      });
      while (due.length > 0) step();
      step();
    }),
  );
});
