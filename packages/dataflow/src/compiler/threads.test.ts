import { describe, expect, test } from 'vitest';
import { assembled, example, valueOf } from '../../test/assembly.ts';
import { run } from '../../test/pool.ts';
import { randomProgram } from '../../test/random-programs.ts';
import { placesWritten } from '../instruction-traits.ts';
import { verify } from '../verifier.ts';
import { compile } from './compile.ts';
import { thread } from './threads.ts';

const STYLES = ['accumulator', 'registers'];
const graphOf = (source) => compile(source, 'test.id', { match: 'ets', threads: 'off' });

function threaded(graph, style) {
  const program = thread(graph, style);
  verify(program);
  return program;
}

const joinsOf = ({ instructions }) =>
  instructions.filter(({ slot }) => slot !== undefined).map(({ operation }) => operation);
const savesOf = ({ instructions }) => instructions.flatMap(placesWritten).map(({ kind }) => kind);

/** A graph between an argument x and a node labelled `result`. */
const between = (x, nodes) =>
  assembled(`.function main(x)
       identity -> result.r
    x: identity -> ${x}
    ${nodes}
    result: gate -> answer
    answer: return -> end
    end: release`);

describe('(x + 1) * x', () => {
  const graph = between('plus, times.r', 'plus: add v, 1 -> times.l\ntimes: mul -> result.l');
  const tokensOf = (program) => run(program, { args: [6] }).tokens;

  test('with registers, x moves to one during the addition, which saves a token', () => {
    const program = threaded(graph, 'registers');
    expect(program.instructions.slice(2, 4)).toMatchObject([
      { operation: 'add', moves: [{ to: { kind: 'register', index: 0 } }], keep: true },
      { operation: 'multiply', operands: [{ kind: 'left' }, { kind: 'register', index: 0 }] },
    ]);
    expect(valueOf(program, { args: [6] })).toBe(42);
    expect(tokensOf(program)).toBe(tokensOf(graph) - 1);
  });

  test('with an accumulator, an instruction of its own saves x in the frame', () => {
    const program = threaded(graph, 'accumulator');
    expect(program.instructions.slice(2, 5)).toMatchObject([
      { operation: 'identity', moves: [{ to: { kind: 'frame' } }] },
      { operation: 'add' },
      { operation: 'multiply', operands: [{ kind: 'left' }, { kind: 'frame' }] },
    ]);
    expect(valueOf(program, { args: [6] })).toBe(42);
    expect(tokensOf(program)).toBe(tokensOf(graph));
  });

  test('the graph itself is not changed', () => {
    const before = structuredClone(graph);
    for (const style of STYLES) thread(graph, style);
    expect(graph).toEqual(before);
  });
});

describe.each(STYLES)('under %s', (style) => {
  test.each([
    ['another argument', 'def main(a, b) = a * b;'],
    ['a reply', 'def main(x) = { a = array(1); a[0] = 2 in a[0] * a[0] };'],
    ['a call', 'def f(x) = x; def main(x) = f(x) * x;'],
    ['a merge', 'def main(x) = (if x < 0 then x + 1 else x + 2) * x;'],
  ])('a join that waits for %s stays a join', (_, source) => {
    expect(joinsOf(threaded(graphOf(source), style))).toContain('multiply');
  });

  test('a node that reads a constant does not hold up the nodes that set it', () => {
    const graph = between(
      'waits, square.l, square.r, sum.r',
      `.constants c
       waits:  add v, [cp+c] -> sum.l
       sum:    add -> result.l
       square: mul -> set
       set:    set-constant c || stop`,
    );
    expect(valueOf(threaded(graph, style), { args: [5] })).toBe(5 + 25 + 5);
  });

  test('a gate inside a thread costs nothing', () => {
    const graph = between('minus, both.r', 'minus: negate -> both.l\nboth: gate -> result.l');
    const program = threaded(graph, style);
    expect(program.instructions).toHaveLength(graph.instructions.length - 1);
    expect(valueOf(program, { args: [5] })).toBe(-5);
  });

  test('hand-written threads stay as they are', () => {
    for (const name of ['call', 'daxpy', 'sum-eight-threads'])
      expect(thread(example(name), style)).toEqual(example(name));
  });
});

test('tangled arithmetic keeps its value when it needs more than three registers', () => {
  const saves = new Set();
  for (const stride of [2, 5, 9]) {
    const values = [3];
    const bindings = [];
    for (let k = 1; k <= 24; k++) {
      const [a, b] = [Math.max(0, k - stride), (k * stride * 7 + 3) % k];
      values.push(k % 3 ? values[a] - values[b] + k : values[a] + values[b]);
      bindings.push(`x${k} = ${k % 3 ? `x${a} - x${b} + ${k}` : `x${a} + x${b}`}`);
    }
    const result = values.map((_, k) => `x${k}`).reduce((sum, x) => `${x} - (${sum})`);
    const graph = graphOf(`def main(x0) = { ${bindings.join('; ')} in ${result} };`);
    for (const style of STYLES) {
      const program = threaded(graph, style);
      expect(valueOf(program, { args: [3] })).toBe(values.reduce((sum, x) => x - sum));
      for (const kind of savesOf(program)) saves.add(`${style} to ${kind}`);
    }
  }
  expect([...saves].sort()).toEqual([
    'accumulator to frame',
    'registers to frame',
    'registers to register',
  ]);
});

test('random programs keep their values, and take fewer tokens', () => {
  // A token that has to wait for a constant or a credit enters twice, as the schedule has it.
  const tokensUsed = ({ instructions, dyadic }) => instructions + dyadic;
  const totals = { off: 0, accumulator: 0, registers: 0 };
  for (let seed = 1; seed <= 5; seed++) {
    const { source, args } = randomProgram(seed, { budget: 60 });
    const graph = graphOf(source);
    const settings = { args, seed, shuffle: true };
    const asGraph = run(graph, settings);
    const { output } = asGraph;
    expect(output).toBeDefined();
    totals.off += tokensUsed(asGraph);
    for (const style of STYLES) {
      const result = run(threaded(graph, style), settings);
      expect(result, `seed ${seed}`).toMatchObject({ output, stranded: [], liveContexts: 0 });
      expect(tokensUsed(result)).toBeLessThanOrEqual(tokensUsed(asGraph));
      totals[style] += tokensUsed(result);
    }
  }
  expect(totals.accumulator).toBeLessThan(totals.off);
  expect(totals.registers).toBeLessThan(totals.accumulator);
});

test('the compiler makes threads when it is asked to', () => {
  const joins = (threads) =>
    joinsOf(compile('def main(x) = x * x;', 'test.id', { match: 'ets', threads }));
  expect(joins('off')).toContain('multiply');
  for (const style of STYLES) expect(joins(style)).not.toContain('multiply');
});
