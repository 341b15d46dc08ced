import { protocolNamed, taskMutants } from '@floe/coherence';
import { runScenario } from '@floe/sim';
import { expect, test, vi } from 'vitest';
import { models, ModelSpace, search } from './check/index.ts';
import { GraphProcessor } from './stress/graph-processor.ts';
import { stress } from './stress/index.ts';

const LIMITS = { maxStates: 1e6, maxMemoryBytes: 2 ** 32 };
const explore = (nodes, mutant) =>
  search(new ModelSpace(models.tasks.build({ nodes, blocks: 1, mutant })), LIMITS);
const request = { protocol: protocolNamed('coma-f'), feature: 'tasks', firstSeed: 0 };

test('no order of moves between two nodes loses a frame or runs it twice', async () => {
  const { states, limit, counterexample } = await explore(2);
  expect({ limit, counterexample }).toEqual({});
  expect(states).toBeGreaterThan(100);
});

test('random graphs run exactly once under loss and duplication', async () => {
  const faults = ['drop', 'duplicate'].map((kind) => ({ kind, rate: 0.05 }));
  const outcome = await stress({ ...request, seeds: 2, faults });
  expect(outcome).toMatchObject({ failures: [], operations: 300 });
  for (const { count } of outcome.faults) expect(count).toBeGreaterThan(0);
});

test('both checks catch a node that keeps what it gave away', async () => {
  const [{ name: mutant }] = taskMutants;
  expect((await explore(2, mutant)).counterexample.violation).toBe('frame 0 can run twice');
  expect((await stress({ ...request, seeds: 1, mutant })).failures).toHaveLength(1);
});

test('a frame runs once when its last operand finds it Leaving and the InjectAck is lost', () => {
  // t1 and t2 crowd a set of one way while t3, which both wait for, is running.
  const graph = [[], [3], [3], []].map((feeders, task) => ({
    parent: task === 0 ? undefined : 0,
    feeders,
    durationNs: 100,
  }));
  const run = { graph, ids: new Map(), ran: new Set() };
  const columns = { nodes: 2, sets: 1, ways: 1 };
  const cells = [];
  const observe = (_, state, event, id) => id === run.ids.get(1) && cells.push(`${state} ${event}`);
  const settings = { seed: 1, columns, threads: [], scheduling: 'sdaarc', shedAbove: 8, observe };
  const machine = { seed: 1, geometry: columns, blockBytes: 32, buffers: 3, longestDelayNs: 0 };

  const { problem, processors } = runScenario(
    request.protocol,
    { ...machine, faults: [] },
    (parts) => {
      const processor = new GraphProcessor(parts, settings, run);
      const { transport } = processor.node.niu;
      // The first packet to reach n0 is the InjectAck.
      if (parts.id === 0) vi.spyOn(transport, 'receive').mockImplementationOnce(() => {});
      return processor;
    },
  );
  expect(problem).toBeUndefined();
  expect(processors[1].node.niu.transport.counters.retransmits).toBe(1);
  expect(cells).toEqual([
    'Invalid Create',
    'Exclusive Evict',
    'Leaving LocalApply',
    'Invalid Inject',
    'Leaving InjectAck',
    'Exclusive RemoteApply',
    'Exclusive Run',
  ]);
});
