/** Arvind, Maa and Brobst, "Evaluation of the MIT Tagged-Token Dataflow Architecture". */
import { expect, test } from 'vitest';
import { assembled, example, exampleSource } from '../../test/assembly.ts';
import { run } from '../../test/pool.ts';
import { CHOICES } from '../options.ts';

const TTDA = { match: 'hash', timing: 'ttda', bound: null };
const matmul = (settings, n = 8) =>
  run(exampleSource('matmul'), { ...TTDA, args: [n], ...settings });

test('an unloaded pipeline takes 5 cycles for a monadic instruction, and 6 for a dyadic one', () => {
  const cyclesOf = (...steps) =>
    run(assembled(['.function main', 'mov 1, v', ...steps, 'return', 'release'].join('\n')), TTDA)
      .cycles;
  expect(cyclesOf('negate') - cyclesOf()).toBe(5);

  // One operand is there long before the other, so the second waits for nothing.
  const withEarlyToken = (last, early) =>
    cyclesOf(`identity -> late, ${early}`, 'late: negate -> last.l', ...last);
  const dyadic = withEarlyToken(['last: add'], 'last.r');
  const monadic = withEarlyToken(['idle: stop', 'last: negate'], 'idle');
  expect(dyadic - monadic).toBe(6 - 5);
});

test('the count of instructions is the same on any number of nodes, under every policy', () => {
  const counts = CHOICES.place.flatMap((place) =>
    [1, 3, 8, 16].map((nodes) => matmul({ place, nodes, tokenStore: 4096 }, 3).instructions),
  );
  expect(new Set(counts).size).toBe(1);
});

test('a delay of 200 costs 16 nodes at most half their speed, and a blocking reader far more', () => {
  const slowdown = (under) => under({ delay: 200 }).cycles / under({ delay: 1 }).cycles;
  const dataflow = slowdown((delay) => matmul({ nodes: 16, ...delay }, 12));
  const blocking = slowdown((delay) =>
    run(example('blocking-sum'), { timing: 'ttda', nodes: 16, args: [64], ...delay }),
  );
  expect(dataflow).toBeLessThan(2);
  expect(blocking).toBeGreaterThan(4 * dataflow);
});

test('load-levelling is the fastest placement, and static and hashed ones are the slowest', () => {
  const cyclesUnder = (place) => matmul({ place, nodes: 8 }, 12).cycles;
  const blind = ['random', 'round-robin'].map(cyclesUnder);
  expect(cyclesUnder('load')).toBeLessThan(Math.min(...blind));
  expect(Math.min(...['static', 'hash'].map(cyclesUnder))).toBeGreaterThan(Math.max(...blind));
});

test('spreading iterations wins only on many nodes', () => {
  // Four loops with long bodies fill two nodes, and leave most of 16 with nothing.
  const body = `${'sin('.repeat(150)}i + j${')'.repeat(150)}`;
  const source = `def main(n) =
    { a = array(4 * n);
      { for i <- 0 to 3 do { for j <- 0 to n - 1 do a[i * n + j] = ${body} finally 0 } finally 0 }
    in 0 };`;
  const gain = (nodes) => {
    const settings = { ...TTDA, place: 'load', nodes, args: [32] };
    return run(source, settings).cycles / run(source, { ...settings, chunk: 1 }).cycles;
  };
  expect(gain(2)).toBeLessThan(1);
  expect(gain(16)).toBeGreaterThan(1.25);
});

test('a vertical layout overloads some modules of the heap', () => {
  const skew = (heap) => {
    const { nodes, heapRequests } = matmul({ nodes: 8, heap });
    return Math.max(...nodes.map(({ counters }) => counters.heapRequests)) / (heapRequests / 8);
  };
  expect(skew('horizontal')).toBeLessThan(1.2);
  expect(skew('vertical')).toBeGreaterThan(3);
});

test('bound 5 shortens the waits for a partner', () => {
  const shortWaits = (bound) => {
    const { nodes, dyadic } = matmul({ bound }, 12);
    return nodes[0].activity.lifetimes.slice(0, 8).reduce((a, b) => a + b) / dyadic;
  };
  expect(shortWaits(5)).toBeGreaterThan(1.5 * shortWaits(null));
});
