/** A small machine of nodes that pass messages, for what is not a protocol for mutable memory. */
import type { CellObserver, Message } from '@floe/coherence';

/** What a node's step may do. */
export interface Bench {
  send: (message: Message) => void;
  /** The step is taken once for each option. */
  choose: <Option>(options: readonly Option[]) => Option;
  observe: CellObserver;
}

/** Something that a node can do with no message. */
export interface Deed<State> {
  /** Follows the node's name in a trace. */
  label: string;
  /** Marks new work, without which the machine must be able to come to rest. */
  optional: boolean;
  run(bench: Bench): State;
}

/** A state is plain data, which a step must leave as it was. A step that throws is a violation. */
export interface Model<State> {
  nodes: number;
  order: 'none' | 'pair';
  initial(node: number): State;
  deeds(node: number, state: State): Deed<State>[];
  receive(node: number, state: State, message: Message, bench: Bench): State;
  /** A line about each thing that the node has yet to finish. At rest, no node has any. */
  unfinished(state: State): string[];
  /** Says what is wrong with the machine, if anything. */
  judge(states: readonly State[], inFlight: readonly Message[]): string | undefined;
}

/** What `floe check` needs to build one. */
export interface Checkable {
  /** What `--blocks` counts. */
  unit: string;
  checkSize: { nodes: number; blocks: number };
  mutants: readonly { name: string; description: string }[];
  build(request: { nodes: number; blocks: number; mutant: string | undefined }): Model<unknown>;
}
