/** What the compiler and the assembler make, and the engine runs. It is plain data. */
import type { Operation, PureOperation } from './operations.ts';
import type { Position } from './source-error.ts';

export const LEFT = 0;
export const RIGHT = 1;
export type Port = typeof LEFT | typeof RIGHT;

export const REGISTERS = 3;
export const MOST_INSTRUCTIONS = 65_536;

/** Where an instruction finds an operand, or puts a value. */
export type Place =
  /** The value that came to that port. Without a join, `left` is the one token's, V. */
  | { kind: 'left' | 'right' }
  | { kind: 'literal'; value: number | boolean }
  /** In the context's constant area, in its frame, or in a thread's register. */
  | { kind: 'constant' | 'frame' | 'register'; index: number };

export interface Destination {
  /** An index into the whole program's instructions. */
  ip: number;
  port: Port;
}

/** A node of a graph and a step of a thread are the same thing. Only a thread uses the last three. */
export interface Instruction extends Position {
  operation: Operation;
  operands: Place[];
  /** One list for each output that the operation has. */
  outputs: Destination[][];
  /** Given if it waits for two tokens: where in the frame they meet. */
  slot?: number;
  /** A reader's slot for its link in a deferred list. A taker also has the next, for its lock. */
  link?: number;
  argument?: number;
  test?: PureOperation;
  /**
   * Where the thread goes on, at once. V is then the result of a pure operation, `continuation`,
   * `aim`, `allocate`, `pl-take` or `pl-put`, and is otherwise as it was.
   */
  next?: Destination;
  /** `>`: the thread, which after a `branch` is the first destination, keeps its slot and registers. */
  keep?: boolean;
  /** Into the frame or a register. Everything is read before anything is written. */
  moves?: { from: Place; to: Place }[];
}

export interface Block {
  name: string;
  /** A loop has a ring of frames. A thunk's context lies dormant until its entry 0 is started. */
  kind: 'function' | 'loop' | 'thunk';
  /** Entry j is the instruction `base + j`. Entry 0 gets a trigger, and entry j argument j. */
  base: number;
  size: number;
  entries: number;
  constants: number;
  frameSize: number;
  /** How many loops it runs within, itself included. */
  depth: number;
}

export interface Program {
  /** For messages. */
  file: string;
  /** The first is `main`. The run is over when it has returned and been released. */
  blocks: Block[];
  instructions: Instruction[];
}

export const positionIn = ({ file, instructions }: Program, ip: number): string =>
  `${file}:${instructions[ip]!.line}:${instructions[ip]!.column}`;

/** A fault's message, with its place in the source if it has one. */
export const describeFault = (program: Program, fault: { ip: number; message: string }): string =>
  fault.ip < 0 ? fault.message : `${positionIn(program, fault.ip)}: ${fault.message}`;
