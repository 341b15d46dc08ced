/** A service answers one topic of the questions that a program's thread asks. */
import type { Topics } from '@floe/processor';
import type { Activity } from '../node-status.ts';

/** One question. The processor stands still until it is answered, now or later. */
export interface Turn {
  readonly nowNs: number;
  /**
   * Says what the processor waits for, should the machine stall. One that is `idle` when the
   * program has ended is answered with nothing.
   */
  waits(activity: Activity): void;
  answer(value: unknown, timeNs: number): void;
  /** Throws an error in the program. */
  refuse(message: string): void;
}

export interface Service<Call> {
  serve(call: Call, turn: Turn): void;
  /** Sentences about work that waits for something, and so is stuck if the machine is at rest. */
  stranded?(): string[];
}

export type Services = { [Topic in keyof Topics]?: Service<Topics[Topic]> };
