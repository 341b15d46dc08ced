import type { Code } from './code.ts';
import { I32, type WasmModule } from './module.ts';
import { Op } from './opcodes.ts';
import { callNumber, movedUp } from './target.ts';

/** The size is the last argument of each, times the one before it for `calloc`. */
const ALLOCATORS = ['malloc', 'calloc', 'realloc', 'aligned_alloc', 'memalign', 'valloc'];

/** A function as its author knows it. */
export const sourceNameOf = (linked: string): string =>
  /^__(main_argc_argv|original_main)$/.test(linked) ? 'main' : linked.replace(/^__wrap_/, '');

/** Numbers the calls that allocate memory, and has each tell the processor what it got. */
export class AllocationSites {
  /** By number, such as `malloc 2 in main`, for the second that the compiler left there. */
  readonly names: string[] = [];
  private readonly counts = new Map<string, number>();

  constructor(private readonly module: WasmModule) {}

  /** Emits a call from one function to another. */
  call(code: Code, caller: number, callee: number): void {
    const { functions } = this.module.names;
    const [from, to] = [functions[caller] ?? '', functions[callee] ?? ''];
    if (!ALLOCATORS.includes(to) || ALLOCATORS.includes(from))
      return void code.op(Op.call, movedUp(callee));
    const [size, count] = [code.local('size', I32), code.local('count', I32)];
    if (to === 'calloc') code.set(size).tee(count).get(size);
    else code.tee(size);
    code.op(Op.call, movedUp(callee)).get(size);
    if (to === 'calloc') code.get(count).op(Op.i32Mul);
    const ordinal = (this.counts.get(to + from) ?? 0) + 1;
    this.counts.set(to + from, ordinal);
    code.i32(this.names.push(`${to} ${ordinal} in ${sourceNameOf(from)}`) - 1);
    code.op(Op.call, callNumber('allocated'));
  }
}
