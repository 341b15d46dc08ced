/** The loop that sums the first n integers, in four styles. */
import { group, type Conditions } from '../figure.ts';
import { papadopoulos } from '../sources.ts';
import { runExample } from './dataflow-runs.ts';

const ITERATIONS = 160;
const GRAPH = 'sum-graph.id';
const ACCUMULATOR = 'sum-accumulator.dfa';

/** The difference of two runs leaves out the start and the end. */
async function anIteration(conditions: Conditions, name: string) {
  const run = (n: number) => runExample(conditions, `dataflow/${name}`, n, { nodes: 1, bound: 1 });
  const [short, long] = [await run(ITERATIONS), await run(2 * ITERATIONS)];
  const per = (key: 'instructions' | 'tokens' | 'cycles') => (long[key] - short[key]) / ITERATIONS;
  return { instructions: per('instructions'), tokens: per('tokens'), cycles: per('cycles') };
}

const figure = { source: papadopoulos('section 4.1'), basis: 'predicted' } as const;

const exactly = (description: string, published: number) =>
  ({ ...figure, description, published, unit: 'cycles', tolerance: { absolute: 0 } }) as const;

const claim = (description: string, published: number, unit: string) =>
  ({ ...figure, description, published, unit, tolerance: 'claim' }) as const;

export const monsoon = group({
  figures: {
    'monsoon.loop.accumulator': exactly('An iteration of a thread with no registers', 56),
    'monsoon.loop.registers': exactly('An iteration of a thread with registers', 24),
    'monsoon.loop.eight-threads': exactly('An iteration of eight such threads', 3),
    'monsoon.graph.instructions': claim(
      'An iteration of the compiled graph has more instructions than any thread',
      14,
      'instructions',
    ),
    'monsoon.graph.tokens': claim('Its joins make its tokens more still', 22, 'tokens'),
  },

  async measure(conditions) {
    const accumulator = await anIteration(conditions, ACCUMULATOR);
    const registers = await anIteration(conditions, 'sum-registers.dfa');
    const eight = await anIteration(conditions, 'sum-eight-threads.dfa');
    const { instructions, tokens } = await anIteration(conditions, GRAPH);
    return {
      'monsoon.loop.accumulator': accumulator.cycles,
      'monsoon.loop.registers': registers.cycles,
      'monsoon.loop.eight-threads': eight.cycles,
      'monsoon.graph.instructions': {
        value: instructions,
        holds: [accumulator, registers, eight].every((other) => instructions > other.instructions),
      },
      'monsoon.graph.tokens': { value: tokens, holds: tokens > instructions },
    };
  },
});

/** The paper's graph was made by hand. Our compiler's has a shorter cycle, and does not meet this. */
export const monsoonGraph = group({
  full: true,
  figures: {
    'monsoon.graph.cycles': claim('The compiled graph is slower than any thread', 71, 'cycles'),
  },

  async measure(conditions) {
    const { cycles } = await anIteration(conditions, GRAPH);
    const holds = cycles > (await anIteration(conditions, ACCUMULATOR)).cycles;
    return { 'monsoon.graph.cycles': { value: cycles, holds } };
  },
});
