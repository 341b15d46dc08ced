import type { Cpu, Heap, SharedInt32Array } from 'floe-dsm';
import type { Clock } from './clock.ts';

export interface MeetingPlace {
  /**
   * How many nodes have come, and `ASLEEP` if one has stopped polling. Meetings use two words in
   * turn, since a quick node can come to the next before a slow one has left the last.
   */
  arrivals: SharedInt32Array;
  /** For each node: zero, or `RUNG`, perhaps `ASLEEP`, and the low bits of the agreed tick. */
  bells: SharedInt32Array[];
}

export const meetingPlace = (heap: Heap, nodes: number): MeetingPlace => ({
  arrivals: heap.i32(2),
  bells: Array.from({ length: nodes }, () => heap.i32(1)),
});

const ASLEEP = 1 << 30;
const RUNG = 1 << 29;
const TICK_BITS = RUNG - 1;
const LONGEST_PAUSE_TICKS = 8;
const PATIENCE_POLLS = 1000;

/**
 * A barrier that also agrees on a time soon after it.
 *
 * Waiters at `cpu.barrier()` watch a shared copy, so a protocol that fails to invalidate would stop
 * there before any test could show the defect. This one uses only atomic operations, which never
 * share a block. But nobody can tell a polling node from a working one, and a real deadlock would
 * go unreported. So a node that has polled for long sends everyone to `cpu.barrier()` as well.
 */
export class Rendezvous {
  /** Time for the last node to ring every bell, and for each waiter to notice. */
  private readonly leadTicks: number;
  private word = 0;

  constructor(
    private readonly place: MeetingPlace,
    private readonly cpu: Cpu,
    private readonly clock: Clock,
  ) {
    this.leadTicks = 2 * cpu.count + LONGEST_PAUSE_TICKS;
  }

  /** Returns the agreed tick, once every node has called it. */
  meet(): number {
    const { place, cpu, clock } = this;
    this.word = 1 - this.word;
    const isLast = (place.arrivals.add(this.word, 1) & ~ASLEEP) === cpu.count - 1;
    const ring = isLast ? this.ringBells() : this.awaitBell();
    const now = Math.floor(clock.now());
    const aheadTicks = (ring - now) & TICK_BITS;
    // If the tick is not just ahead, this node was held up or the clocks of two hosts disagree.
    return aheadTicks <= this.leadTicks ? now + aheadTicks : now;
  }

  private ringBells(): number {
    const { place, cpu, clock } = this;
    const asleep = place.arrivals.exchange(this.word, 0) & ASLEEP;
    const ring = RUNG | asleep | ((clock.now() + this.leadTicks) & TICK_BITS);
    place.bells.forEach((bell, node) => node !== cpu.id && bell.exchange(0, ring));
    if (asleep) cpu.barrier();
    return ring;
  }

  private awaitBell(): number {
    const { place, cpu, clock } = this;
    let slept = false;
    for (let polls = 1; ; polls++) {
      const ring = place.bells[cpu.id]!.exchange(0, 0);
      if (ring !== 0) {
        if (ring & ASLEEP && !slept) cpu.barrier();
        return ring;
      }
      if (polls % PATIENCE_POLLS === 0 && !slept && this.announceSleep()) {
        cpu.barrier();
        slept = true;
      }
      clock.waitUntil(clock.now() + Math.min(polls, LONGEST_PAUSE_TICKS));
    }
  }

  /** Fails if the last node has come already. */
  private announceSleep(): boolean {
    const { arrivals } = this.place;
    const seen = arrivals.add(this.word, 0);
    return seen !== 0 && arrivals.compareExchange(this.word, seen, seen | ASLEEP) === seen;
  }
}
