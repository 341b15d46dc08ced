import { LEFT, REGISTERS, type Destination } from '../program.ts';
import { Token } from '../token.ts';
import { Continuation, Fault, unfit, type Value } from '../values.ts';
import { continuationIn, type Linkage } from './linkage.ts';
import type { Shared } from './shared.ts';
import type { Source, Step } from './step.ts';
import type { StaticStore } from './stores/static.ts';
import type { Transactions } from './transactions.ts';

type Registers = Token['registers'];

/** The stages after the match: read the operands, operate, and form the tokens that result. */
export class Execution {
  // The instruction in hand. These are fields so that firing one allocates nothing but its tokens.
  private token!: Token;
  private step!: Step;
  private left: Value = 0;
  private right: Value = 0;
  private registers: Registers;

  constructor(
    private readonly shared: Shared,
    private readonly linkage: Linkage,
    private readonly transactions: Transactions,
    /** Given in a static machine, where each output is acknowledged. */
    private readonly arcs: StaticStore | undefined,
  ) {}

  fire(token: Token, step: Step): void {
    const { partner, value } = token;
    this.token = token;
    this.step = step;
    this.left = partner && token.port !== LEFT ? partner.value : value;
    this.right = partner && token.port === LEFT ? partner.value : value;
    this.registers = partner ? undefined : token.registers;

    const left = this.read(step.left);
    const right = this.read(step.right);
    if (step.moves) this.move(step.moves);
    const result = step.pure ? step.compute!(left, right, token.ip) : this.operate(left, right);
    if (result !== undefined) this.emit(token, step.outputs[0]!, result);
    if (step.next) this.carryOn(step.next, result ?? this.left);
  }

  /** The second phase of an instruction. */
  land(reply: Token, step: Step): void {
    this.emit(reply, step.outputs[reply.port]!, reply.value);
  }

  /** Returns the value, if the operation has one at once. */
  private operate(left: Value, right: Value): Value | undefined {
    const { token, step, linkage, transactions } = this;
    const { context, iteration, ip } = token;
    const { outputs, argument } = step;
    switch (step.operation) {
      case 'switch':
        return void this.emit(token, this.choose(right), left);
      case 'branch':
        return void this.branch(this.choose(step.compute!(left, right, ip)));
      case 'next-iteration':
        this.emit(token, outputs[1]!, true);
        return void this.emit(token, outputs[0]!, left, iteration + 1);
      case 'first-iteration':
        return void this.emit(token, outputs[0]!, left, 0);
      case 'admit':
        linkage.admit(token, left);
        return void this.emit(token, outputs[0]!, left);
      case 'retire':
        return void linkage.retire(token);

      case 'call':
      case 'frame':
        return void linkage.request(token, step, right);
      case 'start':
        return void this.start(continuationIn(left, ip), right);
      case 'continuation':
        return new Continuation(context, iteration, argument, LEFT);
      case 'aim': {
        const frame = continuationIn(left, ip);
        return new Continuation(frame.context, frame.iteration, argument, LEFT);
      }
      case 'set-constant':
        return void linkage.setConstant(token, step, left);
      case 'return':
        linkage.return(token, left);
        return void this.emit(token, outputs[0]!, true);
      case 'release':
        return void linkage.release(token);

      case 'allocate':
        return transactions.allocate(left, ip);
      case 'free':
        return void transactions.free(token, left);
      case 'fetch':
        return void this.ask('Fetch', left, right);
      case 'i-fetch':
        return void this.ask('I-Fetch', left, right);
      case 'take':
        return void this.ask('Take', left, right);
      case 'store':
        return void transactions.write('Store', token, step, left, right);
      case 'clear':
        return void transactions.write('Clear', token, step, left, true);
      case 'i-store':
        return void transactions.write('I-Store', token, step, left, right);
      case 'l-store':
        return void transactions.write('L-Store', token, step, left, continuationIn(right, ip));
      case 'put':
        return void transactions.write('Put', token, step, left, right);
      case 'pl-take':
        return transactions.inPlace('PLTake', token, left, true);
      case 'pl-put':
        return transactions.inPlace('PLPut', token, left, right);
      default:
        throw new Error(`${step.operation} is pure`);
    }
  }

  private read({ kind, index, value }: Source): Value {
    if (kind === 'left') return this.left;
    if (kind === 'right') return this.right;
    if (kind === 'literal') return value;
    const { token, step, registers } = this;
    const { contexts } = this.shared;
    if (kind === 'constant') return contexts.areaOf(token, step.block).constants[index]!;
    const found =
      kind === 'register' ? registers?.[index] : contexts.of(token).frameOf(token.iteration)[index];
    if (found !== undefined && !(found instanceof Token)) return found;
    const place = kind === 'register' ? `T${index + 1}` : `[fp+${index}]`;
    throw new Fault(token.ip, `${place} was read, but holds no value`);
  }

  private move(moves: NonNullable<Step['moves']>): void {
    const { token } = this;
    const values = moves.map(({ from }) => this.read(from));
    moves.forEach(({ to }, at) => {
      const places =
        to.kind === 'register'
          ? (this.registers ??= new Array<undefined>(REGISTERS))
          : this.shared.contexts.of(token).frameOf(token.iteration);
      if (places[to.index] instanceof Token)
        throw new Fault(token.ip, `[fp+${to.index}] was written while a token waited there`);
      places[to.index] = values[at];
    });
  }

  private choose(predicate: Value): Destination[] {
    if (typeof predicate === 'boolean') return this.step.outputs[predicate ? 0 : 1]!;
    throw unfit(this.token.ip, predicate, 'a condition', 'true or false');
  }

  private branch([thread, ...forks]: Destination[]): void {
    this.emit(this.token, forks, this.left);
    if (thread) this.carryOn(thread, this.left);
  }

  private start({ context, iteration, ip, port }: Continuation, value: Value): void {
    const { token, step, shared } = this;
    const target = ip + step.argument;
    if (shared.steps[target]?.block !== shared.steps[ip]!.block)
      throw new Fault(token.ip, 'a thread was started outside its code block');
    this.emit(token, step.outputs[0]!, true);
    shared.send(new Token('Operand', context, iteration, target, port, value));
  }

  private ask(kind: 'Fetch' | 'I-Fetch' | 'Take', base: Value, index: Value): void {
    this.transactions.read(kind, this.token, base, index);
    this.arcs?.occupy(this.token.ip);
  }

  private carryOn({ ip, port }: Destination, value: Value): void {
    const { context, iteration } = this.token;
    const token = new Token('Operand', context, iteration, ip, port, value);
    if (this.step.keep) token.registers = this.registers ?? new Array<undefined>(REGISTERS);
    if (this.arcs) this.arcs.occupy((token.producer = this.token.ip));
    this.shared.send(token);
  }

  /** The first destination goes last, so that a stack has it on top. */
  private emit(from: Token, list: Destination[], value: Value, iteration = from.iteration): void {
    const { arcs, shared } = this;
    for (let at = list.length - 1; at >= 0; at--) {
      const { ip, port } = list[at]!;
      const token = new Token('Operand', from.context, iteration, ip, port, value);
      if (arcs) arcs.occupy((token.producer = from.ip));
      shared.send(token);
    }
  }
}
