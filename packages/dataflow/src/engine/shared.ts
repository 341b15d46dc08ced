import type { Options } from '../options.ts';
import type { Program } from '../program.ts';
import type { Send } from '../token.ts';
import type { Contexts } from './contexts.ts';
import type { Counters } from './counters.ts';
import type { Placement } from './placement.ts';
import type { Step } from './step.ts';

/** What the stages of one processing element have in common. */
export interface Shared {
  readonly node: number;
  readonly nodes: number;
  readonly program: Program;
  readonly steps: readonly Step[];
  readonly options: Options;
  readonly counters: Counters;
  readonly contexts: Contexts;
  readonly placement: Placement;
  readonly send: Send;
  /** Puts a token that had to wait back in the queue. */
  readonly retry: Send;
}
