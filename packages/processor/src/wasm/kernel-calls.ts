/**
 * What the C runtime imports from `floe`; its `kernel.h` describes each call. Stored programs have
 * the runtime built in, so these can be added to but never changed.
 */
import { Count } from '../tally.ts';
import type { Exports } from './abi.ts';
import { Fault, hex } from './fault.ts';
import type { Kernel } from './kernel.ts';

/** Unwinds the stack of a thread that has ended. */
export class ThreadEnded extends Error {}

const LONGEST_REASON = 4000;

export function kernelCalls(kernel: Kernel, exports: () => Exports) {
  const { setup, core, space, accesses, bells, scheduler } = kernel;
  return {
    nodes: () => setup.nodes,
    node: () => setup.node,
    block_bytes: () => space.blockBytes,
    grow: (bytes: number) => space.grow(bytes >>> 0),

    spawn: (node: number, launch: number) => bells.post(node, launch >>> 0),
    // WebAssembly refuses a call through a pointer of another type, and C programs often start
    // their threads that way. A call from JavaScript is not checked.
    call(pointer: number, ...values: number[]): number {
      const routine = functionAt(exports(), pointer);
      const result = routine(...values);
      kernel.odometer.settle();
      return typeof result === 'number' ? result : 0;
    },
    leave() {
      throw new ThreadEnded();
    },
    fail(reason: number, length: number) {
      throw new Fault(accesses.text(reason, Math.min(length >>> 0, LONGEST_REASON)));
    },

    listen: (key: number) => bells.rings(bells.bellFor(key)),
    ring: (key: number) => bells.ring(bells.bellFor(key)),
    sleep: (key: number, rings: number, forMs: number, wait: number, object: number) =>
      scheduler.sleep({ bell: bells.bellFor(key), rings, forMs, wait, object: object >>> 0 }),

    now: () => core.nowNs(),
    catch_up(stampNs: number, tally: number) {
      if (tally === 1) core.memory.tally[Count.lockAcquisitions]!++;
      if (tally === 2) core.memory.tally[Count.barriers]!++;
      // A simulation has one clock already. A lock that was never initialised can hold any stamp.
      if (!setup.deterministic && stampNs < Number.MAX_SAFE_INTEGER)
        core.timed(tally === 1 ? 'locks' : tally === 2 ? 'barriers' : 'waiting', () =>
          core.catchUp(stampNs),
        );
    },
    barrier_completed() {
      if (setup.watchedBarriers.length > 0) core.caller.note({ kind: 'barrier' });
    },
    measure: (measuring: number) =>
      core.caller.note({ kind: 'mark', measuring: measuring !== 0, wallMs: kernel.elapsedMs() }),
  };
}

function functionAt({ functions }: Exports, pointer: number) {
  try {
    const routine = functions.get(pointer);
    if (routine) return routine;
  } catch {
    // The pointer lies beyond the table.
  }
  throw new Fault(`a thread was started at ${hex(pointer)}, which is not a function`);
}
