import type { Exports, ProcessorCall, WASI_CALLS } from './abi.ts';
import { Fault } from './fault.ts';
import { kernelCalls } from './kernel-calls.ts';
import type { Kernel } from './kernel.ts';
import { WAITS } from './thread-table.ts';
import { fileCalls } from './wasi-files.ts';
import { processCalls } from './wasi-process.ts';

type Call = (...values: never[]) => unknown;

/** Everything that an instrumented module imports. */
export function importsFor(kernel: Kernel, exports: () => Exports): Record<string, object> {
  const { core, odometer, accesses, bells, scheduler } = kernel;

  /** The program's time is counted before each call. The processor's own calls are spelt out, for speed. */
  const metered = <Calls extends Record<string, Call>>(calls: Calls) =>
    Object.fromEntries(
      Object.entries(calls).map(([name, call]) => [
        name,
        (...values: never[]) => {
          odometer.settle();
          const result = call(...values);
          odometer.resume();
          return result;
        },
      ]),
    ) as Calls;

  const processor: Record<ProcessorCall, Call> = {
    load(address: number, size: number) {
      odometer.settle();
      return accesses.load(address, size);
    },
    store(address: number, size: number) {
      odometer.settle();
      accesses.store(address, size);
    },
    own(address: number, size: number) {
      odometer.settle();
      return accesses.own(address, size);
    },
    copy(to: number, from: number, length: number) {
      odometer.settle();
      accesses.copy(to, from, length >>> 0);
      odometer.resume();
    },
    fill(to: number, value: number, length: number) {
      odometer.settle();
      accesses.fill(to, value, length >>> 0);
      odometer.resume();
    },
    poll() {
      odometer.settle();
      scheduler.poll();
      odometer.refill();
    },
    hang() {
      odometer.settle();
      const bell = bells.bellFor(0);
      const wait = WAITS.indexOf('nothing');
      for (;;)
        scheduler.sleep({ bell, rings: bells.rings(bell), forMs: Infinity, wait, object: 0 });
    },
    allocated(address: number, bytes: number, site: number) {
      kernel.allocations.add(address >>> 0, bytes >>> 0, site);
      return address;
    },
    overflow() {
      throw new Fault('a stack overflow');
    },
  };
  const wasi: Record<(typeof WASI_CALLS)[number], Call> = {
    ...processCalls(kernel),
    ...fileCalls(kernel),
  };
  return {
    processor: { ...processor, memory: core.memory.memory },
    floe: metered(kernelCalls(kernel, exports)),
    wasi_snapshot_preview1: metered(wasi),
  };
}
