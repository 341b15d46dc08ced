import type { Cpu } from 'floe-dsm';

/** Time in ticks, each about as long as a miss. Nodes on one host agree on it. */
export interface Clock {
  now(): number;
  waitUntil(tick: number): void;
}

const MODELLED_TICK_NS = 10_000;
const HOST_TICK_MS = 0.5;
/** A napping thread reaches no safepoint, and so holds up whoever needs its blocks. */
const LONGEST_NAP_MS = 0.2;

export function modelledClock(cpu: Cpu, cycleNs: number): Clock {
  const now = () => (performance.now() * 1e6) / MODELLED_TICK_NS;
  return {
    now,
    waitUntil: (tick) => cpu.compute((Math.max(0, tick - now()) * MODELLED_TICK_NS) / cycleNs),
  };
}

/** It naps, since spinning would take the host's cores from the routers and controllers. */
export function hostClock(): Clock {
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  const now = () => (performance.timeOrigin + performance.now()) / HOST_TICK_MS;
  return {
    now,
    waitUntil(tick) {
      for (let left; (left = tick - now()) > 0;) {
        Atomics.wait(neverSignalled, 0, 0, Math.min(left * HOST_TICK_MS, LONGEST_NAP_MS));
      }
    },
  };
}
