/** A program's graph while it is being built. */
import { OPERATIONS, type Operation } from '../operations.ts';
import type { Block, Port } from '../program.ts';
import type { Position } from '../source-error.ts';
import type { Allowance } from './allowance.ts';
import type { Region } from './region.ts';

/** Carries one token each time its region runs. */
export class Wire {
  readonly consumers: { node: Node; port: Port }[] = [];
  /** Wires that it flows into. Where several flow into one, that is a merge. */
  readonly onward: Wire[] = [];
  /** Whether something in its own region waits for it, so that no signal need. */
  covered = false;
  /** A wire of the same region whose token always comes before this one's. */
  precursor: Wire | undefined;

  constructor(readonly region: Region) {}
}

export interface Literal {
  kind: 'literal';
  value: number | boolean;
}

/** A value from outside a loop or thunk, which lies in its context's constant area. */
export interface Constant {
  kind: 'constant';
  index: number;
  graph: Graph;
}

export type Operand = Wire | Literal | Constant;

export const literal = (value: number | boolean): Literal => ({ kind: 'literal', value });

export class Node {
  /** For each of the operation's outputs, its wire if it has one. */
  readonly outputs: (Wire | undefined)[];

  constructor(
    readonly operation: Operation,
    readonly operands: readonly Operand[],
    readonly at: Position,
    readonly argument?: number | Graph,
  ) {
    this.outputs = OPERATIONS[operation].outputs.map(() => undefined);
    operands
      .filter((operand) => operand instanceof Wire)
      .forEach((wire, port) => wire.consumers.push({ node: this, port: port as Port }));
  }
}

/** One code block. */
export class Graph {
  /** Entry 0 gets the trigger. */
  readonly entries: Node[] = [];
  readonly nodes: Node[] = [];
  constants = 0;

  constructor(
    readonly name: string,
    readonly kind: Block['kind'],
    readonly depth: number,
    readonly at: Position,
    readonly allowance: Allowance,
  ) {
    this.addEntry();
  }

  addEntry(constant?: Constant): Node {
    this.allowance.addPart(this.at);
    const operation = constant ? 'set-constant' : 'identity';
    const entry = new Node(operation, [], this.at, constant?.index);
    this.entries.push(entry);
    return entry;
  }
}
