import type { Core } from '../thread/core.ts';
import { Register } from './abi.ts';

/** The core's quanta are counted in safepoints, and this much work stands for one. */
const WORK_PER_SAFEPOINT = 4;
/** Half of what the counts of reads and writes can hold, since a program runs on to a safepoint. */
const MOST_WORK = 2 ** 15;

/** Turns the fuel that a program has burnt into the core's counters and time. */
export class Odometer {
  /** Instructions and accesses, since this context began. */
  work = 0;
  private readonly fuel: Int32Array;
  private left = 0;
  private accesses = 0;

  constructor(private readonly core: Core) {
    this.fuel = new Int32Array(core.memory.buffer, Register.fuel, 2);
  }

  settle(): void {
    const accesses = this.fuel[0]!;
    const left = this.fuel[1]!;
    const work = this.left - left;
    const reads = (accesses - this.accesses) >>> 16;
    const writes = (accesses - this.accesses) & 0xffff;
    this.left = left;
    this.accesses = accesses;
    this.work += work;
    this.core.account(reads, writes, work - reads - writes, Math.ceil(work / WORK_PER_SAFEPOINT));
  }

  /** Only at a poll, so that no loop of calls can put the next one off for ever. */
  refill(): void {
    this.fuel[0] = this.accesses = 0;
    this.fuel[1] = this.left = Math.min(this.core.left * WORK_PER_SAFEPOINT, MOST_WORK);
  }

  /** After a call, in which other threads may have used the register and the quantum run out. */
  resume(): void {
    this.fuel[0] = this.accesses;
    this.fuel[1] = this.left = Math.min(this.left, this.core.left * WORK_PER_SAFEPOINT);
  }
}
