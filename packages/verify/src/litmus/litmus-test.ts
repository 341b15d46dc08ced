/** A litmus test, with nothing left of the syntax that it was written in. */

export const LIMITS = {
  fileBytes: 256 * 1024,
  tests: 10_000,
  threads: 16,
  /** In all threads together. */
  instructions: 128,
  locations: 32,
  nesting: 200,
  /** The states, final or not, that enumerating one test may visit. */
  states: 200_000,
  runs: 10_000_000,
};

/** A register or a memory location. Everything else refers to one by its index in `variables`. */
export interface Variable {
  /** Such as `0:rax` or `x`. */
  name: string;
  /** The thread whose register it is, or null for a location. */
  thread: number | null;
  initial: number;
}

export type Source = { register: number } | { value: number };

/** There is no fence: on a sequentially consistent machine it has nothing to do. */
export type Instruction =
  | { kind: 'load' | 'exchange'; register: number; location: number }
  | { kind: 'store'; location: number; source: Source }
  | { kind: 'move'; register: number; source: Source };

export type Proposition =
  | { kind: 'equals'; variable: number; value: number }
  | { kind: 'not'; operand: Proposition }
  | { kind: 'and' | 'or'; operands: Proposition[] };

export interface Condition {
  quantifier: 'exists' | '~exists' | 'forall';
  proposition: Proposition;
  text: string;
}

/** The part of a test that runs. */
export interface Code {
  variables: Variable[];
  threads: Instruction[][];
  /** The variables that make up a final state. */
  observed: number[];
}

export interface LitmusTest extends Code {
  name: string;
  condition: Condition;
}

/** The values of a test's observed variables, in order and joined by commas. */
export type State = string;

export const stateOf = (values: readonly number[]): State => values.join();
export const valuesIn = (state: State): number[] => (state ? state.split(',').map(Number) : []);
