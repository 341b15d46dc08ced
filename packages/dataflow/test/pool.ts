/** Processing elements in lock step, joined by a network in memory that keeps each pair's order. */
import { compile } from '../src/compiler/compile.ts';
import { decode } from '../src/engine/codec.ts';
import { ProcessingElement } from '../src/engine/element.ts';
import { totalOf } from '../src/engine/counters.ts';
import { TIMINGS } from '../src/engine/timing.ts';
import { DEFAULTS, objectionTo } from '../src/options.ts';
import { describeFault } from '../src/program.ts';
import { Fault } from '../src/values.ts';

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

/** A token queue that gives its tokens in any order. */
const shuffled = (draw) => () => {
  const tokens = [];
  return {
    push: (token) => tokens.push(token),
    shift() {
      const at = draw(tokens.length);
      [tokens[at], tokens[tokens.length - 1]] = [tokens.at(-1), tokens[at]];
      return tokens.pop();
    },
  };
};

/**
 * Runs source text or a program until nothing moves. A message takes `delay` cycles, which may be a
 * function of its tokens, and under `shuffle` up to 40 more. A fault is thrown as an error with its
 * position and its `kind`.
 */
export function run(source, settings = {}) {
  const {
    args = [],
    nodes = 1,
    seed = 1,
    shuffle,
    delay = 10,
    mostCycles = 2e7,
    ...given
  } = settings;
  const { heapWords = 2 ** 24, ...options } = { ...DEFAULTS, ...given };
  const objection = objectionTo(options);
  if (objection) throw new Error(objection);
  const program = typeof source === 'string' ? compile(source, 'test.id', options) : source;
  const draw = randomFrom(seed);
  const timing = shuffle ? { ...TIMINGS[options.timing], queue: shuffled(draw) } : undefined;
  const due = new Map();
  const lastDue = [];
  let cycle = 0;

  const elements = Array.from({ length: nodes }, (_, node) => {
    const transmit = (to, message) => {
      const pair = node * nodes + to;
      const cycles = typeof delay === 'function' ? delay(decode(message).tokens) : delay;
      const at = Math.max(lastDue[pair] ?? 0, cycle + cycles + (shuffle ? draw(40) : 0));
      lastDue[pair] = at;
      if (!due.has(at)) due.set(at, []);
      due.get(at).push(() => elements[to].receive(node, message, at));
    };
    return new ProcessingElement({
      node,
      nodes,
      program,
      options,
      heapWords,
      draw,
      transmit,
      timing,
    });
  });
  try {
    elements[0].start(args);
    for (; due.size > 0 || elements.some(({ idle }) => !idle); cycle++) {
      if (cycle > mostCycles) throw new Error(`still running after ${mostCycles} cycles`);
      for (const deliver of due.get(cycle) ?? []) deliver();
      due.delete(cycle);
      for (const element of elements) if (!element.idle) element.step();
    }
  } catch (error) {
    if (error instanceof Fault) error.message = describeFault(program, error);
    throw error;
  }

  const { host } = elements[0];
  const censuses = elements.map((element) => element.census());
  for (const element of elements) element.finish();
  const measurements = elements.map((element) => element.measurements());
  return {
    program,
    /** Undefined unless main has returned and been released. */
    output: host.done ? host.output : undefined,
    stranded: [
      ...censuses.flatMap(({ causes }) => causes),
      ...censuses.flatMap(({ effects }) => effects),
    ],
    /** Records of contexts, and copies of them, that are left at the end. */
    liveContexts: elements.reduce(
      (sum, { shared: { contexts } }) => sum + contexts.own.size + contexts.copies.size,
      0,
    ),
    ...totalOf(measurements.map(({ counters }) => counters)),
    nodes: measurements,
  };
}
