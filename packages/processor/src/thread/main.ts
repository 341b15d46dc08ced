/** The entry point of a program's thread. */
import { workerData } from 'node:worker_threads';
import { fingerprintOf, layOut, type Layout } from '../layout.ts';
import { NodeMemory } from '../node-memory.ts';
import { describeThrown, loadWorkload } from '../program.ts';
import type { Cpu } from '../public.ts';
import type { ThreadData } from '../setup.ts';
import { wallMs } from './clocks.ts';
import { Core } from './core.ts';
import { redirectOutput, seedEnvironment } from './environment.ts';
import { serialiseOutput } from './output.ts';
import { sharedArrays } from './shared-arrays.ts';
import { CoherentSynchronisation, type Synchronisation } from './synchronisation.ts';

const { setup, memory, notes } = workerData as ThreadData;
const { node, nodes, plan, program } = setup;
const core = new Core(new NodeMemory(plan, memory), notes, setup);
let during: 'run' | 'verify' = 'run';

function createCpu(synchronisation: Synchronisation, elapsedMs: () => number): Cpu {
  const mark = (measuring: boolean) => core.note({ kind: 'mark', measuring, wallMs: elapsedMs() });
  return Object.freeze({
    id: node,
    count: nodes,
    barrier: () => synchronisation.barrier(),
    compute(cycles: number) {
      if (!Number.isFinite(cycles) || cycles < 0) {
        throw new RangeError(`cpu.compute() takes a number of cycles from 0 up, not ${cycles}`);
      }
      core.compute(cycles);
    },
    startMeasuring: () => mark(true),
    stopMeasuring: () => mark(false),
  });
}

function refusePromise(result: unknown): void {
  if (result instanceof Promise) {
    throw new TypeError(`${during}() returned a promise, but programs are synchronous`);
  }
}

async function runProgram(): Promise<void> {
  const workload = await loadWorkload(program.code, core);
  const params = { ...workload.params, ...program.params };
  const synchronisation = new CoherentSynchronisation(core, setup, (): Layout => layout);
  const { shared, layout } = layOut(
    workload,
    { params, nodes, blockBytes: plan.blockBytes },
    {
      array: sharedArrays(core, setup.fetchAheadBlocks),
      lock: (region) => synchronisation.lock(region),
    },
  );
  if (fingerprintOf(layout) !== program.fingerprint) {
    throw new Error('layout() must come out the same on every node, but did not');
  }

  core.start();
  const startMs = wallMs();
  const elapsedMs = () => wallMs() - startMs;
  const output = workload.run(shared, createCpu(synchronisation, elapsedMs), params);
  const endMs = elapsedMs();
  refusePromise(output);
  core.mailbox.listHeldLocks(synchronisation.held);
  // Only node 0 is ever answered, when it is time to verify.
  core.note({
    kind: 'finished',
    wallMs: endMs,
    output: node === 0 ? serialiseOutput(output) : undefined,
  });

  during = 'verify';
  refusePromise(workload.verify?.(shared, params, output));
  core.note({ kind: 'verified' });
}

seedEnvironment(core, setup);
redirectOutput(core);
try {
  await runProgram();
} catch (thrown) {
  core.note({ kind: 'threw', during, thrown: describeThrown(thrown) });
}
