/** Runs a TypeScript or JavaScript program. */
import { fingerprintOf, layOut, type Layout } from '../layout.ts';
import { createMemoryControl } from '../memory-control/memory-control.ts';
import { createMessaging } from '../messages/messaging.ts';
import { describeThrown, isTasks, loadWorkload } from '../program.ts';
import type { Cpu, MemoryControl } from '../public.ts';
import type { ScriptProgram, ThreadSetup } from '../setup.ts';
import { runTasks } from '../tasks/run.ts';
import { wallMs } from './clocks.ts';
import type { Core } from './core.ts';
import { redirectOutput } from './environment.ts';
import { serialiseOutput } from './output.ts';
import { partsFor } from './parts.ts';
import type { Synchronisation } from './synchronisation.ts';

export async function runScript(
  core: Core,
  setup: ThreadSetup,
  program: ScriptProgram,
): Promise<void> {
  let during: 'run' | 'verify' = 'run';
  redirectOutput(core);
  try {
    const { workload, params, shared, regions, ...parts } = await load(core, setup, program);
    core.start();
    const startMs = wallMs();
    const elapsedMs = () => wallMs() - startMs;
    const cpu = createCpu(core, setup, parts, elapsedMs);
    const output = isTasks(workload)
      ? runTasks(workload, { core, setup, cpu, shared, params, regions })
      : workload.run(shared, cpu, params);
    const endMs = elapsedMs();
    refusePromise(during, output);
    core.mailbox.listHeldLocks(core.heldLocks);
    // Only node 0 is ever answered, when it is time to verify.
    core.caller.note({
      kind: 'finished',
      wallMs: endMs,
      output: setup.node === 0 ? serialiseOutput(output) : undefined,
    });

    during = 'verify';
    refusePromise(during, workload.verify?.(shared, params, output));
    core.caller.note({ kind: 'verified' });
  } catch (thrown) {
    core.caller.note({ kind: 'threw', during, thrown: describeThrown(thrown) });
  }
}

async function load(core: Core, setup: ThreadSetup, program: ScriptProgram) {
  const { nodes, plan } = setup;
  const workload = await loadWorkload(program.code, core);
  const params = { ...workload.params, ...program.params };
  const parts = partsFor(core, setup, (): Layout => layout);
  const memory = setup.firstUncachedCell === undefined ? 'mutable' : 'write-once';
  const { shared, layout, regions } = layOut(
    workload,
    { params, nodes, blockBytes: plan.blockBytes, memory },
    parts,
  );
  if (fingerprintOf(layout) !== program.fingerprint) {
    throw new Error('layout() must come out the same on every node, but did not');
  }
  const control = createMemoryControl(core, setup.columns, (part) => regions.get(part));
  return { workload, params, shared, regions, synchronisation: parts, memory: control };
}

function createCpu(
  core: Core,
  setup: ThreadSetup,
  { synchronisation, memory }: { synchronisation: Synchronisation; memory: MemoryControl },
  elapsedMs: () => number,
): Cpu {
  const mark = (measuring: boolean) =>
    core.caller.note({ kind: 'mark', measuring, wallMs: elapsedMs() });
  return Object.freeze({
    ...createMessaging(core, setup),
    id: setup.node,
    count: setup.nodes,
    memory,
    barrier: () => core.timed('barriers', () => synchronisation.barrier()),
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

function refusePromise(during: string, result: unknown): void {
  if (result instanceof Promise) {
    throw new TypeError(`${during}() returned a promise, but programs are synchronous`);
  }
}
