import type { Exports } from './abi.ts';
import { OutOfAddresses } from './fault.ts';
import type { Kernel } from './kernel.ts';

/** A function that calls no other may use this much below the stack pointer without moving it. */
const RED_ZONE_BYTES = 256;
const ALIGNMENT = 64;
/** Stacks that lay a power of two apart would have their tops in one set. */
const STAGGER_BLOCKS = 37;

/**
 * A context's stack in shared memory, which its threads use one after another:
 *
 *   red zone | the stack, growing down | errno | `_Thread_local` variables
 */
export class Stack {
  private bottom = 0;
  private bytes = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly exports: Exports,
  ) {}

  prepare(wantedBytes: number): void {
    const { space, accesses, program } = this.kernel;
    const { threadLocals } = program.image;
    const localBytes = roundUp(threadLocals.length, ALIGNMENT);
    const stackBytes = roundUp(wantedBytes + RED_ZONE_BYTES + ALIGNMENT, ALIGNMENT);
    const bytes = roundUp(stackBytes + localBytes, Math.max(space.blockBytes, ALIGNMENT));
    if (bytes > this.bytes) {
      const stagger = STAGGER_BLOCKS * space.blockBytes;
      const address = space.grow(bytes + stagger);
      if (address === 0) throw new OutOfAddresses(`there is no room for a stack of ${bytes} bytes`);
      this.bottom = roundUp(address, ALIGNMENT);
      this.bytes = bytes;
    }
    const locals = this.bottom + this.bytes - localBytes;
    space.ownErrno = locals - ALIGNMENT;
    accesses.write(locals, threadLocals);
    accesses.setWords(space.ownErrno, 0);
    this.exports.threadLocals.value = locals;
    this.exports.stackPointer.value = space.ownErrno;
    this.exports.stackLimit.value = this.bottom + RED_ZONE_BYTES;
  }
}

const roundUp = (value: number, unit: number) => Math.ceil(value / unit) * unit;
