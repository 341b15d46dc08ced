import type { AnyTable, CellObserver, Protocol } from '@floe/coherence';
import type { Fault } from '@floe/machine';

export interface Conditions {
  /** It has the mutant planted, unless the exercise has mutants of its own. */
  protocol: Protocol;
  feature?: string | undefined;
  mutant?: string | undefined;
  /** Drawn for each seed if not given. */
  nodes?: number | undefined;
  faults: readonly Fault[];
}

export interface Failure {
  message: string;
  /** The machine, and then what is left of each node's program. */
  shrunk: string[];
}

/** One kind of random program, and the way to judge it. */
export interface Exercise {
  mutants?: readonly { name: string }[];
  /** Those whose coverage is reported. */
  tables(conditions: Conditions): readonly AnyTable[];
  run(
    seed: number,
    conditions: Conditions,
    observe: CellObserver,
  ): {
    operations: number;
    strikes: { kind: string; count: number }[];
    failure: Failure | undefined;
  };
}
