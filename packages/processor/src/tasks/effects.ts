import { inspect } from 'node:util';
import type { Region } from '../layout.ts';
import type { Continuation, FrameOptions } from '../public.ts';
import type { Frame, TaskCall } from './calls.ts';
import { encodeValue, Slot } from './values.ts';

/** A microthread is meant to be short, and one that spawns for ever should be stopped early. */
const MOST_EFFECTS = 2 ** 18;
const IDS = 2 ** 32;

export interface Surroundings {
  node: number;
  nodes: number;
  blockBytes: number;
  threads: readonly { name: string; arity: number }[];
  /** By the array or lock that the program holds. */
  regions: ReadonlyMap<unknown, Region>;
}

const shown = (value: unknown) => inspect(value, { depth: 0, maxStringLength: 60 });

/** Collects what a thread creates and applies. All is checked here, where its line is on the stack. */
export class Effects {
  private call: TaskCall = { created: [], applied: [] };
  private counter = 0;
  private readonly numbers: ReadonlyMap<string, number>;

  constructor(private readonly surroundings: Surroundings) {
    this.numbers = new Map(surroundings.threads.map(({ name }, number) => [name, number]));
  }

  /** Returns all that has been collected, and starts afresh. */
  take(): TaskCall {
    const { call } = this;
    this.call = { created: [], applied: [] };
    return call;
  }

  createResult(): Continuation {
    return new Slot(this.add({ thread: null, operands: [undefined] }), null, 0);
  }

  create(name: string, options?: FrameOptions): Continuation[] {
    const { thread, arity } = this.lookUp(name);
    const operands = Array.from({ length: arity }, () => undefined);
    const id = this.add({ thread, operands }, options);
    return operands.map((_, slot) => new Slot(id, thread, slot));
  }

  spawn(name: string, args: readonly unknown[], options?: FrameOptions): void {
    const { thread, arity } = this.lookUp(name);
    if (!Array.isArray(args))
      throw new TypeError(`spawn() takes a list of arguments, not ${shown(args)}`);
    if (args.length !== arity) {
      throw new RangeError(
        `"${name}" has an arity of ${arity}, but was given ${args.length}, counting any continuation`,
      );
    }
    this.add({ thread, operands: Array.from(args, encodeValue) }, options);
  }

  apply(to: Continuation, value: unknown): void {
    if (!(to instanceof Slot)) {
      throw new TypeError(
        `${shown(to)} is not a continuation: create() returns one for each slot, from 0 to the thread's arity less 1`,
      );
    }
    this.checkRoom();
    const { frame: id, thread, slot } = to;
    this.call.applied.push({ id, thread, slot, value: encodeValue(value) });
  }

  private add(frame: Frame, options?: FrameOptions): number {
    const { node, nodes } = this.surroundings;
    const near = options?.near === undefined ? null : this.blockOf(options.near);
    const id = this.counter++ * nodes + node;
    if (id >= IDS)
      throw new RangeError(`a node may create at most ${Math.floor(IDS / nodes)} frames in a run`);
    this.checkRoom();
    this.call.created.push({ ...frame, id, near });
    return id;
  }

  private checkRoom(): void {
    if (this.call.created.length + this.call.applied.length >= MOST_EFFECTS)
      throw new RangeError(`one execution may create and apply at most ${MOST_EFFECTS} times`);
  }

  private lookUp(name: string): { thread: number; arity: number } {
    const { threads } = this.surroundings;
    const thread = this.numbers.get(name);
    if (thread !== undefined) return { thread, arity: threads[thread]!.arity };
    const names = threads.slice(0, 20).map((each) => each.name);
    throw new RangeError(`there is no thread ${shown(name)}; the program has ${names.join(', ')}`);
  }

  private blockOf(near: NonNullable<FrameOptions['near']>): number {
    const { regions, blockBytes } = this.surroundings;
    const region = regions.get(near?.[0]);
    if (!region?.elementBytes)
      throw new TypeError(`near takes a shared array and an index, as [array, index]`);
    const [{ length }, index] = near;
    if (!Number.isInteger(index) || index < 0 || index >= length) {
      throw new RangeError(
        `near: index ${shown(index)} is out of range for "${region.name}", whose length is ${length}`,
      );
    }
    return region.firstBlock + Math.floor((index * region.elementBytes) / blockBytes);
  }
}
