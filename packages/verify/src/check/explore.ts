import { setImmediate } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import type { Protocol } from '@floe/coherence';
import { IntList } from './int-list.ts';
import { ProgressGraph } from './progress-graph.ts';
import { StateSet } from './state-set.ts';
import type { Row, Space, Visitor } from './space.ts';
import { StateSpace } from './state-space.ts';
import { explain, type Counterexample, type Ending } from './trace.ts';

const STATES_PER_PAUSE = 2000;

export interface CheckRequest extends Limits {
  protocol: Protocol;
  nodes: number;
  blocks: number;
  sets: number;
  ways: number;
  curious?: boolean;
}

export interface Limits {
  maxStates: number;
  maxMemoryBytes: number;
  signal?: AbortSignal;
  progress?: (found: number, explored: number) => void;
}

export interface Exploration {
  states: number;
  transitions: number;
  /** The limit that cut the search short, if one did. */
  limit: 'states' | 'memory' | undefined;
  counterexample: Counterexample | undefined;
  cellsReached: ReadonlySet<string>;
}

/** Explores a protocol for mutable memory. */
export function explore({
  protocol,
  blocks,
  curious,
  ...request
}: CheckRequest): Promise<Exploration> {
  const { nodes, sets, ways } = request;
  return search(
    new StateSpace({ protocol, geometry: { nodes, sets, ways }, blocks, curious }),
    request,
  );
}

/** A breadth-first search, so the first failure that it meets is one of the shortest. */
export async function search<Move>(space: Space<Move>, request: Limits): Promise<Exploration> {
  const seen = new StateSet(space.width);
  const parents = new IntList();
  const graph = new ProgressGraph();
  let current = 0;
  let transitions = 0;
  let failure: { state: number; ending: Ending } | undefined;
  let limit: Exploration['limit'];

  const visit: Visitor<Move> = (step, next, violation) => {
    transitions++;
    if (violation !== undefined) return void (failure ??= { state: current, ending: 'violation' });
    const target = seen.add(space.canonical(next));
    if (target === parents.length) parents.push(current);
    if (!space.isOptional(step)) graph.addEdge(target);
  };

  parents.push(seen.add(space.canonical(space.initial())));
  for (; current < seen.size && !failure && !limit; current++) {
    const row = seen.row(current);
    space.forEachSuccessor(row, visit);
    if (graph.finishState(space.isAtRest(row))) failure ??= { state: current, ending: 'deadlock' };
    if (seen.size > request.maxStates) limit = 'states';
    if (current % STATES_PER_PAUSE !== 0) continue;
    if (isShortOfMemory(request.maxMemoryBytes)) limit = 'memory';
    request.progress?.(seen.size, current);
    await setImmediate();
    request.signal?.throwIfAborted();
  }

  const doomed = failure ? undefined : graph.firstDoomed();
  if (doomed !== undefined) failure = { state: doomed, ending: 'livelock' };
  const pathTo = (state: number): Row[] => [
    ...(state === 0 ? [] : pathTo(parents.values[state]!)),
    seen.row(state),
  ];
  const counterexample = failure && explain(space, pathTo(failure.state), failure.ending);
  return {
    states: seen.size,
    transitions,
    limit,
    counterexample,
    cellsReached: space.cellsReached,
  };
}

function isShortOfMemory(limitBytes: number): boolean {
  const heap = getHeapStatistics();
  return process.memoryUsage.rss() > limitBytes || heap.used_heap_size > 0.8 * heap.heap_size_limit;
}
