import { joined, list, signed, unsigned, type Bytes } from './binary.ts';
import type { ValueType } from './module.ts';
import { Op, type Access } from './opcodes.ts';

/** A finished function, with the offsets of the branches in it that are seldom taken. */
export interface Assembled {
  bytes: Uint8Array;
  unlikely: number[];
}

/** A function's body, as it is being written. */
export class Code {
  private readonly bytes: number[] = [];
  private readonly unlikelyAt: number[] = [];
  private readonly locals: ValueType[];
  private readonly temporaries = new Map<string, number>();

  constructor(
    private readonly params: number,
    locals: readonly ValueType[],
  ) {
    this.locals = [...locals];
  }

  /** A local for one purpose and type, which is added when it is first asked for. */
  local(purpose: string, type: ValueType): number {
    const key = `${purpose} ${type}`;
    if (!this.temporaries.has(key)) this.temporaries.set(key, this.locals.push(type) - 1);
    return this.temporaries.get(key)!;
  }

  raw(bytes: Bytes): this {
    for (const byte of bytes) this.bytes.push(byte);
    return this;
  }

  op(op: number, ...immediates: number[]): this {
    if (op > 0xff) this.bytes.push(op >> 8);
    this.bytes.push(op & 0xff);
    for (const immediate of immediates) this.raw(unsigned(immediate));
    return this;
  }

  unlikely(op: typeof Op.if | typeof Op.brIf, immediate: number): this {
    this.unlikelyAt.push(this.bytes.length);
    return this.op(op, immediate);
  }

  get(local: number): this {
    return this.op(Op.localGet, local);
  }

  set(local: number): this {
    return this.op(Op.localSet, local);
  }

  tee(local: number): this {
    return this.op(Op.localTee, local);
  }

  i32(value: number): this {
    return this.op(Op.i32Const).raw(signed(value | 0));
  }

  i64(value: number): this {
    return this.op(Op.i64Const).raw(signed(value));
  }

  /** An access to the node's own memory. */
  access({ op, bytes }: Pick<Access, 'op' | 'bytes'>, offset: number): this {
    return this.op(op, Math.log2(bytes), offset);
  }

  finish(): Assembled {
    const header = list(this.locals.slice(this.params).map((type) => [1, type]));
    return {
      bytes: joined(header, this.bytes, [Op.end]),
      unlikely: this.unlikelyAt.map((offset) => header.length + offset),
    };
  }
}
