/** Which node's module holds each word of an array. A word never moves. */
import type { Options } from '../options.ts';
import { MOST_ELEMENTS, type Pointer } from '../values.ts';

/** How many consecutive words go to one module before the next has its turn. */
const RUN_WORDS: Record<Options['heap'], number> = {
  horizontal: 1,
  diagonal: 16,
  vertical: MOST_ELEMENTS,
};

export class HeapLayout {
  private readonly run: number;

  constructor(
    heap: Options['heap'],
    readonly nodes: number,
  ) {
    this.run = RUN_WORDS[heap];
  }

  /** Naming an array takes no message. */
  nameFor(node: number, serial: number): number {
    return serial * this.nodes + node;
  }

  /** A node's first array starts on that node, and each further one on the next. */
  nodeOf({ array, index }: Pointer): number {
    const { run, nodes } = this;
    return (array + Math.floor(array / nodes) + Math.floor(index / run)) % nodes;
  }

  offsetOf({ index }: Pointer): number {
    const { run, nodes } = this;
    return Math.floor(index / (run * nodes)) * run + (index % run);
  }

  /** The most words of this array that one module holds. */
  shareOf({ length }: Pointer): number {
    const { run, nodes } = this;
    return Math.min(length, Math.ceil(length / (run * nodes)) * run);
  }

  /** The first word in the next module that holds some of the array, going once round. */
  indexAfter({ index, length }: Pointer): number | undefined {
    const next = index + this.run;
    return next < Math.min(length, this.run * this.nodes) ? next : undefined;
  }
}
