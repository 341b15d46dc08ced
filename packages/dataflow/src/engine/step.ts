/** An instruction as the pipeline fetches it. All have every field, which keeps that path fast. */
import { isPure, type Operation } from '../operations.ts';
import type { Block, Destination, Instruction, Place, Program } from '../program.ts';
import type { Value } from '../values.ts';
import { ALU, type Compute } from './alu.ts';

export interface Source {
  kind: Place['kind'];
  index: number;
  value: Value;
}

export interface Step {
  operation: Operation;
  block: Block;
  /** A pure operation's function, or a branch's test. */
  compute: Compute | undefined;
  pure: boolean;
  left: Source;
  /** Zero, if it has no second operand. */
  right: Source;
  operands: number;
  outputs: Destination[][];
  joins: boolean;
  slot: number;
  link: number;
  argument: number;
  /** The places of the constant area that it reads. */
  constants: number[];
  /** Whether it may find that its context is not ready for it. */
  mayWait: boolean;
  /** Whether it works on its context's record, and so runs where that is. */
  pinned: boolean;
  /** Whether firing it does nothing, as with a trigger that its block has no use for. */
  idle: boolean;
  next: Destination | undefined;
  keep: boolean;
  moves: { from: Source; to: Source }[] | undefined;
}

const PINNED: readonly Operation[] = ['admit', 'retire', 'set-constant', 'return', 'release'];

const sourceOf = (place: Place = { kind: 'literal', value: 0 }): Source => ({
  kind: place.kind,
  index: 'index' in place ? place.index : 0,
  value: 'value' in place ? place.value : 0,
});

function stepOf(instruction: Instruction, block: Block): Step {
  const { operation, operands, slot, moves, test } = instruction;
  const computed = isPure(operation) ? operation : test;
  const constants = [...operands, ...(moves ?? []).map(({ from }) => from)].flatMap((place) =>
    place.kind === 'constant' ? place.index : [],
  );
  return {
    operation,
    block,
    compute: computed && ALU[computed],
    pure: isPure(operation),
    left: sourceOf(operands[0]),
    right: sourceOf(operands[1]),
    operands: operands.length,
    outputs: instruction.outputs.map((list) => list.map(({ ip, port }) => ({ ip, port }))),
    joins: slot !== undefined,
    slot: slot ?? 0,
    link: instruction.link ?? 0,
    argument: instruction.argument ?? 0,
    constants,
    mayWait: constants.length > 0 || operation === 'admit' || operation === 'release',
    pinned: PINNED.includes(operation),
    idle:
      operation === 'identity' && !instruction.outputs[0]!.length && !instruction.next && !moves,
    next: instruction.next,
    keep: instruction.keep ?? false,
    moves: moves?.map(({ from, to }) => ({ from: sourceOf(from), to: sourceOf(to) })),
  };
}

export function stepsOf({ blocks, instructions }: Program): Step[] {
  const steps: Step[] = [];
  for (const block of blocks) {
    for (let ip = block.base; ip < block.base + block.size; ip++)
      steps[ip] = stepOf(instructions[ip]!, block);
  }
  return steps;
}
