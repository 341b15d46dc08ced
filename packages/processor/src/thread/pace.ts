import { Random } from '../random.ts';
import type { Mailbox } from '../mailbox.ts';
import { wallMs } from './clocks.ts';

/** Decides how long a thread runs before it gives its controller a turn. */
export interface Pace {
  /** How many safepoints may pass before the next poll. */
  quantum(): number;
  /** The thread is going on after waiting for a block. */
  unstalled(): void;
  shouldYield(): boolean;
}

/** A block that has just come is kept this long, so that a contended one still gets some use. */
const GRACE_MS = 0.05;

/** Runs until the controller asks for a stop. */
export class FreePace implements Pace {
  private graceEndsMs = 0;

  constructor(private readonly mailbox: Mailbox) {}

  quantum(): number {
    return 16_384;
  }

  unstalled(): void {
    this.graceEndsMs = wallMs() + GRACE_MS;
  }

  shouldYield(): boolean {
    return this.mailbox.stopRequested && wallMs() >= this.graceEndsMs;
  }
}

const SHORTEST_QUANTUM = 256;
const LONGEST_QUANTUM = 2 ** 20;

/**
 * Runs for a seeded number of safepoints. Within a quantum the thread is ahead of the rest of the
 * machine, so one lasts about a sixteenth of the time since the last stall: that bounds the error
 * of a spin on a flag, while long private loops are seldom stopped.
 */
export class QuantumPace implements Pace {
  private sinceStall = 0;
  private readonly random: Random;

  constructor(seed: number, node: number) {
    this.random = new Random(seed, 'quantum', node);
  }

  quantum(): number {
    const mean = Math.min(Math.max(this.sinceStall / 16, SHORTEST_QUANTUM), LONGEST_QUANTUM);
    const safepoints = Math.floor(mean * (0.5 + this.random.fraction()));
    this.sinceStall += safepoints;
    return safepoints | 0;
  }

  unstalled(): void {
    this.sinceStall = 0;
  }

  shouldYield(): boolean {
    return true;
  }
}
