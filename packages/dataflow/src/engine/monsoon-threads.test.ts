/** Papadopoulos and Traub, "Multithreading: A Revisionist View of Dataflow Architectures". */
import { describe, expect, test } from 'vitest';
import {
  assembled,
  example,
  exampleSource,
  exampleText,
  perIteration,
  valueOf,
} from '../../test/assembly.ts';
import { run } from '../../test/pool.ts';

describe('summing 1 to n', () => {
  const LOOPS = [
    ['sum-accumulator', 7, 56],
    ['sum-registers', 3, 24],
    ['sum-eight-threads', 3, 3],
  ];

  test.each(LOOPS)('%s takes %i instructions and %i cycles an iteration', (name, steps, cycles) => {
    expect(perIteration(example(name))).toMatchObject({
      instructions: steps,
      tokens: steps,
      cycles,
    });
  });

  test.each([...LOOPS, ['blocking-sum']])('%s is right, also for a small n', (name) => {
    const program = example(name);
    const sums = [0, 1, 7, 8, 9, 30].map((n) => valueOf(program, { args: [n], shuffle: true }));
    expect(sums).toEqual([0, 1, 28, 36, 45, 465]);
  });

  const GRAPH = exampleSource('dataflow/sum-graph');

  test('the compiled graph takes more instructions and tokens than any of the three', () => {
    const { instructions, tokens } = perIteration(GRAPH, { bound: 1 });
    expect(instructions).toBeGreaterThan(7);
    expect(tokens).toBeGreaterThan(instructions);
  });

  // The paper's graph is also slower than the accumulator. Ours is shorter, and is not.
  test('the compiled graph is slower than both loops that use registers', () => {
    for (const bound of [1, 4]) expect(perIteration(GRAPH, { bound }).cycles).toBeGreaterThan(24);
  });
});

test('f(1, 2, 3, 4) is 14 in all 120 orders of its arguments and return continuation', () => {
  const ordersOf = (items) =>
    items.length === 0
      ? [[]]
      : items.flatMap((item) =>
          ordersOf(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
        );
  const text = exampleText('call');
  const callee = text.slice(text.indexOf('.function f'));
  const sends = [1, 2, 3, 4].map((j) => `aics [fp+0], ${j}, ${j}`);
  // On one node, threads arrive in the order in which one thread starts them.
  const values = ordersOf(['mcd done\nstart [fp+0], v', ...sends]).map((order) =>
    valueOf(
      assembled(`.function main
              frame f, made || stop
        made: mov v, [fp+0]
              ${order.join('\n')} || stop
        done: return
              release
        ${callee}`),
    ),
  );
  expect(values).toEqual(new Array(120).fill(14));
});

test('the calling convention works between nodes', () => {
  const program = example('call');
  for (let seed = 1; seed <= 4; seed++)
    expect(valueOf(program, { args: [1, 2, 3, 4], nodes: 2, shuffle: true, seed })).toBe(14);
});

describe('a join', () => {
  test('faults when two threads come to one port', () => {
    const program = assembled(`.function main
            fork meet.l
            jeq 0, 0, meet.l
            jump meet.r
      meet: add vl, vr || stop`);
    expect(() => run(program)).toThrow(/test\.dfa:5:13.*two tokens came to the same port/);
  });

  const keepingT1 = (operand) => `.function main
          mov 5, t1 || fork meet.r >
    meet: gate                     >
          return ${operand}
          release`;

  test('ends the life of the registers, so the assembler refuses to read one after it', () => {
    expect(() => assembled(keepingT1('t1'))).toThrow(/t1 may be unset here/);
  });

  test('and the machine faults on such a read, whichever thread came last', () => {
    const program = assembled(keepingT1('v'));
    program.instructions[2].operands = [{ kind: 'register', index: 0 }];
    expect(() => run(program)).toThrow(/test\.dfa:4:11.*T1 was read, but holds no value/);
    const late = assembled(keepingT1('v').replace('\n    meet:', '\n not >\n meet:'));
    late.instructions[3].operands = [{ kind: 'register', index: 0 }];
    expect(() => run(late)).toThrow(/T1 was read, but holds no value/);
  });
});

describe('split-phase requests', () => {
  test.each(['horizontal', 'diagonal', 'vertical'])('DAXPY is right on a %s heap', (heap) => {
    const settings = { args: [20, 2.5], nodes: 4, heap, shuffle: true };
    expect(valueOf(example('daxpy'), settings)).toBe(2.5 * 190 + 20);
    expect(run(example('daxpy'), settings).remoteTokens).toBeGreaterThan(20);
  });

  test('a thread with one request outstanding pays each round trip in full', () => {
    const cycles = (delay) => perIteration(example('blocking-sum'), { nodes: 4, delay }, 8).cycles;
    // A store and a fetch for each word, two crossings each, and three words in four are remote.
    expect(cycles(110) - cycles(10)).toBe(2 * 2 * 0.75 * 100);
  });
});
