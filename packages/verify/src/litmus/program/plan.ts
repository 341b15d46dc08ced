/** What passes between the command and the program that runs the tests. */
import type { Code } from '../litmus-test.ts';

/** Each location has a block to itself, so the smallest size does. */
export const BLOCK_BYTES = 32;
/** Trials take their blocks from a ring of this many. */
export const RING_BLOCKS = 2 ** 14;

/** The program's one parameter, as JSON. */
export interface Plan {
  tests: Code[];
  runs: number;
  seed: number;
  /** A processor cycle if the program's clock shows modelled time, and null if it shows the host's. */
  cycleNs: number | null;
}

/** One value of a final state: which trial of the batch, which observed variable, and the value. */
export type Sighting = [trial: number, position: number, value: number];

/** Each node prints one of these after each batch, as a line of JSON. */
export interface BatchReport {
  /** Trials are numbered through all the runs of the first test, then the second, and so on. */
  first: number;
  trials: number;
  sightings: Sighting[];
}
