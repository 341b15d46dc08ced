import { Register } from '@floe/processor';
import { Code, type Assembled } from './code.ts';
import type { Instruction } from './decode.ts';
import { saveFuel } from './fuel.ts';
import { I32, I64, type Signature } from './module.ts';
import { EMPTY, Op, type Access } from './opcodes.ts';
import { callNumber, type Target } from './target.ts';

/** A function for each kind of access, which makes one whatever it takes: a miss, or two. */
export class Accessors {
  private readonly used: Access[] = [];

  constructor(
    private readonly target: Target,
    private readonly firstIndex: number,
  ) {}

  /** Takes the place of the instruction. */
  call(code: Code, { access, immediate }: Instruction, fuel: number): void {
    if (!this.used.some(({ op }) => op === access!.op)) this.used.push(access!);
    const index = this.firstIndex + this.used.findIndex(({ op }) => op === access!.op);
    code.i32(immediate).get(fuel).op(Op.call, index);
  }

  functions(): { signature: Signature; body: Assembled }[] {
    return this.used.map((access) => {
      const params = [I32, ...access.values, I32, I64];
      const signature = { params, results: access.result ? [access.result] : [] };
      return { signature, body: this.assemble(access, new Code(params.length, params)) };
    });
  }

  private assemble(access: Access, code: Code): Assembled {
    const { values, bytes, writes, atomic } = access;
    const [address, offset, fuel] = [0, values.length + 1, values.length + 2];
    const perform = () => {
      values.forEach((_, index) => code.get(1 + index));
      return code.access(access, 0);
    };
    const ask = (call: 'load' | 'store' | 'own') =>
      code.get(address).i32(bytes).op(Op.call, callNumber(call));

    code.get(address).get(offset).op(Op.i32Add).set(address).op(Op.block, EMPTY);
    if (atomic)
      code
        .get(address)
        .i32(bytes - 1)
        .op(Op.i32And)
        .unlikely(Op.brIf, 0);
    this.target.translate(code, address, access, 0);
    perform().op(Op.return).op(Op.end);

    saveFuel(code, fuel);
    if (writes && !atomic) {
      code.i32(Register.scratch);
      perform();
      ask('store');
    } else {
      ask(writes ? 'own' : 'load');
      perform();
    }
    return code.finish();
  }
}
