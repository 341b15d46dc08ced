/** WASI's calls for arguments, clocks, random numbers and exit. `node:wasi` cannot see our memory. */
import { Random } from '../random.ts';
import { Errno } from './errno.ts';
import type { Kernel } from './kernel.ts';

const Clock = { realtime: 0, monotonic: 1 } as const;

export function processCalls(kernel: Kernel) {
  const { core, setup, program, accesses, scheduler, context } = kernel;
  const words = [program.name, ...program.arguments].map((word) => Buffer.from(`${word}\0`));
  const random = new Random(setup.seed, `entropy ${context}`, setup.node);
  const setLong = (address: number, value: bigint) =>
    accesses.write(address, new Uint8Array(BigUint64Array.of(value).buffer));

  return {
    args_sizes_get(count: number, bytes: number) {
      accesses.setWords(count, words.length);
      accesses.setWords(bytes, Buffer.concat(words).length);
      return Errno.OK;
    },
    args_get(pointers: number, text: number) {
      let end = text;
      accesses.setWords(pointers, ...words.map(({ length }) => (end += length) - length));
      accesses.write(text, Buffer.concat(words));
      return Errno.OK;
    },
    // The environment is empty, so that a run depends only on what its result records.
    environ_sizes_get(count: number, bytes: number) {
      accesses.setWords(count, 0);
      accesses.setWords(bytes, 0);
      return Errno.OK;
    },
    environ_get: () => Errno.OK,

    // Under sim, `performance` shows modelled time.
    clock_time_get(clock: number, _precision: bigint, out: number) {
      const sinceStart = clock !== Clock.realtime && clock !== Clock.monotonic;
      const originMs = performance.timeOrigin - (sinceStart ? kernel.startMs : 0);
      const wholeMs = Math.floor(originMs);
      const restNs = Math.round((originMs - wholeMs + performance.now()) * 1e6);
      setLong(out, BigInt(wholeMs) * 1_000_000n + BigInt(restNs));
      return Errno.OK;
    },
    clock_res_get(_clock: number, out: number) {
      setLong(out, 1000n);
      return Errno.OK;
    },
    random_get(address: number, length: number) {
      accesses.write(
        address,
        Uint8Array.from({ length }, () => random.below(256)),
      );
      return Errno.OK;
    },
    sched_yield() {
      scheduler.yield();
      return Errno.OK;
    },
    proc_exit(status: number) {
      // Nobody answers this: the run is over.
      core.caller.note({ kind: 'exited', status, wallMs: kernel.elapsedMs() });
    },
  };
}
