import type { Random } from '@floe/processor';

const TASKS = 150;

/** A task names only earlier ones, so any first part of a graph is a graph. */
export interface PlannedTask {
  /** The task that creates it. The first has none. */
  parent: number | undefined;
  /** For each slot, the task that fills it: the parent or a descendant, which could know of it. */
  feeders: number[];
  /** A block that it writes, and asks to be near. */
  block: number | undefined;
  durationNs: number;
}

export function randomGraph(random: Random, blocks: readonly number[]): PlannedTask[] {
  const longestNs = random.pick([100, 5000, 50_000]);
  const nearShare = random.pick([0, 0.3, 0.8]);
  /** Few parents make long ready queues, and many make long chains. */
  const parents = random.pick([2, 10, TASKS]);
  const graph: PlannedTask[] = [];
  const families: number[][] = [];
  for (let task = 0; task < TASKS; task++) {
    const parent = task === 0 ? undefined : random.below(Math.min(task, parents));
    const arity = parent === undefined ? 0 : random.below(4);
    graph.push({
      parent,
      feeders: Array.from({ length: arity }, () => random.pick(families[parent!]!)),
      block: random.fraction() < nearShare ? random.pick(blocks) : undefined,
      durationNs: random.below(longestNs),
    });
    families.push([]);
    for (let elder: number | undefined = task; elder !== undefined; elder = graph[elder]!.parent)
      families[elder]!.push(task);
  }
  return graph;
}
