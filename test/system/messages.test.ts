import { describe, expect, test } from 'vitest';
import { floeJson, passing } from '../floe.ts';
import { testMessages } from '../message-cases.ts';

const LOSSY = '--fault drop:rate=0.03 --fault corrupt:rate=0.02 --fault duplicate:rate=0.02';

describe('across real processes', () => testMessages('cluster'));

test.each([
  'pingpong -- --rounds 100 --kind express',
  'pingpong -- --rounds 100 --kind basic --words 22 --peer 2',
  'pingpong -- --rounds 100 --kind tagon --words 13',
  'pingpong -- --rounds 100 --kind active',
  'bandwidth -- --method dma --both',
  'bandwidth -- --method emulated --both --bytes 20000',
  'radix-dma -- --keys 20001 --radix 64',
  'synchronise -- --operation lock --rounds 30',
  'synchronise -- --operation barrier --rounds 30',
])('%s is exact across real processes on a bad network', async (words) => {
  const [name, params] = words.split(' -- ');
  const { totals } = await passing(name, LOSSY, '--nodes 3 --seed 1 --', params);
  expect(totals.retransmits).toBeGreaterThan(0);
});

test('a crashed node is named, and not waited for by a node that wants its message', async () => {
  const crash = '--fault node-crash:node=n1,at=200ms';
  const { status, result } = await floeJson(
    'run',
    'pingpong --nodes 2',
    crash,
    '-- --rounds 100000000',
  );
  expect([status, result.error.kind]).toEqual([3, 'node-lost']);
  expect(result.error.message).toContain('n1');
});

test('with a fifth of the handlers squashed, 8,000 fetch-and-adds each return a value of their own', async () => {
  const machine = '--engine sim --nodes 8 --squash 20% --seed 1';
  const { output, totals } = await passing(
    'synchronise',
    machine,
    '-- --operation add --rounds 1000',
  );
  const { dispatches, replays } = totals.messaging;
  expect(output).toEqual({ operations: 8000 });
  // A request and a reply for each, and nothing for a handler that was squashed.
  expect(dispatches).toBeGreaterThanOrEqual(16_000 - 8);
  expect(dispatches).toBeLessThanOrEqual(16_000 + 16);
  expect(replays / (dispatches + replays)).toBeCloseTo(0.2, 1);
});

test('the ways of delivery agree on the answer, and differ by their overheads', async () => {
  const results = {};
  for (const delivery of ['poll', 'interrupt', 'fast'])
    results[delivery] = await passing(
      `pingpong --engine sim --nodes 2 --delivery ${delivery} -- --kind active --rounds 50`,
    );
  const { poll, interrupt, fast } = results;
  const cyclesEach = ({ time }) => (time.modelledNs * 0.14) / 100;
  expect([poll.output, interrupt.output]).toEqual([fast.output, fast.output]);
  expect(cyclesEach(interrupt) - cyclesEach(fast)).toBeCloseTo(99, 0);
  expect(Math.round(cyclesEach(poll)) % 100).toBe(0);
  expect([poll.totals.messaging.polls > 100, fast.totals.messaging.polls]).toEqual([true, 0]);
});

test('the two radix sorts agree, on any number of nodes', async () => {
  const sizes = '-- --keys 3001 --radix 16';
  const { output } = await passing('radix --engine sim', sizes);
  for (const nodes of [1, 3, 7])
    expect((await passing(`radix-dma --engine sim --nodes ${nodes}`, sizes)).output).toEqual(
      output,
    );
});
