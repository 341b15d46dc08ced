import { PROCESSOR_CALLS, tablesFor, type MemoryPlan, type ProcessorCall } from '@floe/processor';
import type { Code } from './code.ts';
import { I32 } from './module.ts';
import { Op } from './opcodes.ts';

/** These are imported first, and so move every other function up. */
export const processorCalls = Object.keys(PROCESSOR_CALLS) as ProcessorCall[];
export const callNumber = (call: ProcessorCall): number => processorCalls.indexOf(call);
export const movedUp = (index: number): number => index + processorCalls.length;

const WORD = { op: Op.i32Load, bytes: 4 };

/** A range of shared memory that is to be used. */
export interface Range {
  bytes: number;
  writes: boolean;
}

/** The hit path, for one memory plan. Its sizes and addresses are constants in the code. */
export class Target {
  readonly blockBytes: number;
  private readonly tables: { readTable: number; writeTable: number };

  constructor(plan: MemoryPlan) {
    this.blockBytes = plan.blockBytes;
    this.tables = tablesFor(plan);
  }

  /**
   * Leaves on the stack where the range at the address in a local is, in the node's memory. If it
   * straddles two blocks or may not be used so, branches out of `depth` blocks instead.
   */
  translate(code: Code, address: number, { bytes, writes }: Range, depth: number): void {
    const { blockBytes } = this;
    const offset = code.local('offset', I32);
    code
      .get(address)
      .i32(blockBytes - 1)
      .op(Op.i32And)
      .set(offset);
    if (bytes > 1)
      code
        .get(offset)
        .i32(blockBytes - bytes)
        .op(Op.i32GtU)
        .unlikely(Op.brIf, depth);
    code.get(address).i32(Math.log2(blockBytes)).op(Op.i32ShrU).i32(2).op(Op.i32Shl);
    this.lookUp(code, writes, depth).get(offset).op(Op.i32Add);
  }

  /** The same for a block that is known already, giving the address of its frame. */
  translateBlock(code: Code, block: number, writes: boolean, depth: number): void {
    this.lookUp(code.i32(4 * block), writes, depth);
  }

  private lookUp(code: Code, writes: boolean, depth: number): Code {
    const frame = code.local('frame', I32);
    code.access(WORD, writes ? this.tables.writeTable : this.tables.readTable).tee(frame);
    return code.i32(0).op(Op.i32LeS).unlikely(Op.brIf, depth).get(frame);
  }
}
