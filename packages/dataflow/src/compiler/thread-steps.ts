/** Turns a thread's members into steps that pass their values in V, registers and the frame. */
import { isPure } from '../operations.ts';
import type { Operation } from '../operations.ts';
import { REGISTERS } from '../program.ts';
import type { Destination, Instruction, Place } from '../program.ts';
import type { Member, Thread } from './thread-members.ts';

export type ThreadStyle = 'accumulator' | 'registers';

export interface Steps {
  /** To be chained by `next`, in this order. */
  steps: Instruction[];
  frameSize: number;
}

const V: Place = { kind: 'left' };

/** These give their left operand, and in a thread whatever they wait for has already run. */
const COPIES = new Set<Operation>(['identity', 'gate', 'signal']);
const CHANGE_V = new Set<Operation>(['continuation', 'aim', 'allocate', 'pl-take', 'pl-put']);

/** A value is known by the instruction that makes it, so an operand is such a number or a literal. */
type Input = number | Place;

interface Task {
  ip: number;
  instruction: Instruction;
  inputs: Input[];
  /** Set if it only passes on this value. */
  copies?: number;
}

export function stepsOf(
  thread: Thread,
  instructions: Instruction[],
  frameSize: number,
  style: ThreadStyle,
): Steps {
  const { root, members } = thread;
  const inside = new Set(members.map(({ ip }) => ip));
  const leaving = (arcs: Destination[]) => arcs.filter(({ ip }) => !inside.has(ip));
  const tasks = tasksOf(members, instructions, leaving);
  const spareSlots = members.flatMap(({ ip }) => instructions[ip]!.slot ?? []);
  const writer = new StepWriter(root, tasks, style, () => spareSlots.pop() ?? frameSize++);
  for (const task of tasks) writer.write(task);
  return { steps: writer.steps, frameSize };
}

function tasksOf(
  members: Member[],
  instructions: Instruction[],
  leaving: (arcs: Destination[]) => Destination[],
): Task[] {
  const originals = new Map<number, number>();
  return members.flatMap(({ ip, inputs: ports }): Task[] => {
    const { slot, ...node } = instructions[ip]!;
    const instruction = { ...node, outputs: node.outputs.map(leaving) };
    const [left, right] = ports.map((value) => originals.get(value) ?? value);
    const inputs = node.operands.map((place) =>
      place.kind === 'left' ? left! : place.kind === 'right' ? right! : place,
    );
    const [copies] = inputs;
    if (!COPIES.has(node.operation) || typeof copies !== 'number')
      return [{ ip, instruction, inputs }];
    originals.set(ip, copies);
    if (instruction.outputs[0]!.length === 0) return [];
    return [
      { ip, instruction: { ...instruction, operation: 'identity' }, inputs: [copies], copies },
    ];
  });
}

class StepWriter {
  readonly steps: Instruction[] = [];
  private readonly usesLeft = new Map<number, number>();
  private readonly saved = new Map<number, Place>();
  private readonly freeRegisters: Place[] = [];
  private readonly freeSlots: Place[] = [];

  constructor(
    private inV: number,
    tasks: Task[],
    private readonly style: ThreadStyle,
    private readonly newSlot: () => number,
  ) {
    for (const { inputs } of tasks) for (const input of inputs) this.countUse(input, 1);
    if (style === 'registers')
      for (let index = REGISTERS - 1; index >= 0; index--)
        this.freeRegisters.push({ kind: 'register', index });
  }

  write({ ip, instruction, inputs, copies }: Task): void {
    const previous = this.steps.at(-1);
    if (copies === this.inV && previous && isPure(previous.operation)) {
      for (const fork of instruction.outputs[0]!) previous.outputs[0]!.push(fork);
      return this.countUse(copies, -1);
    }

    // An instruction has only one frame operand, so the first of two comes by way of V.
    const [first, second] = inputs;
    const inFrame = (input?: Input) => input !== undefined && this.placeOf(input).kind === 'frame';
    if (typeof first === 'number' && first !== second && inFrame(first) && inFrame(second))
      this.emit(moveAt(instruction, this.placeOf(first)), first);

    const operands = inputs.map((input) => this.placeOf(input));
    for (const input of inputs) this.countUse(input, -1);
    const { operation } = instruction;
    const changesV = isPure(operation) || CHANGE_V.has(operation);
    this.emit({ ...instruction, operands }, changesV ? (copies ?? ip) : this.inV, inputs);
  }

  private placeOf(input: Input): Place {
    if (typeof input !== 'number') return input;
    return input === this.inV ? V : this.saved.get(input)!;
  }

  private countUse(input: Input, change: number): void {
    if (typeof input === 'number')
      this.usesLeft.set(input, (this.usesLeft.get(input) ?? 0) + change);
  }

  /** Adds a step that leaves `result` in V. What was there is saved if it is still needed. */
  private emit(step: Instruction, result: number, inputs: Input[] = []): void {
    // A register is read before it is written, so this very step can fill one that it frees.
    this.free(inputs, 'register', this.freeRegisters);
    const displaced = this.inV;
    if (result !== displaced && this.usesLeft.get(displaced) && !this.saved.has(displaced)) {
      const to: Place = this.freeRegisters.pop() ??
        this.freeSlots.pop() ?? { kind: 'frame', index: this.newSlot() };
      this.saved.set(displaced, to);
      const moves = [{ from: V, to }];
      const frameIsBusy = to.kind === 'frame' && step.operands.some(({ kind }) => kind === 'frame');
      if (this.style === 'registers' && !frameIsBusy) step.moves = moves;
      else this.steps.push({ ...moveAt(step, V), moves });
    }
    this.free(inputs, 'frame', this.freeSlots);
    this.steps.push(step);
    this.inV = result;
  }

  private free(inputs: Input[], kind: Place['kind'], pool: Place[]): void {
    for (const input of inputs) {
      if (typeof input !== 'number' || this.usesLeft.get(input)) continue;
      const place = this.saved.get(input);
      if (place?.kind !== kind) continue;
      this.saved.delete(input);
      pool.push(place);
    }
  }
}

/** `mov from, v`, blamed on the instruction that needs it. */
const moveAt = ({ line, column }: Instruction, from: Place): Instruction => ({
  line,
  column,
  operation: 'identity',
  operands: [from],
  outputs: [[]],
});
