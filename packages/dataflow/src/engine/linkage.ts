import { MOST } from '../options.ts';
import { LEFT } from '../program.ts';
import { continuationOf, Token, tokenFor } from '../token.ts';
import { Continuation, Fault, unfit, type Value } from '../values.ts';
import type { Context } from './context.ts';
import type { Shared } from './shared.ts';
import type { Step } from './step.ts';

export const CallOutput = { Context: 0, Result: 1, Done: 2 } as const;

export function continuationIn(value: Value, ip: number): Continuation {
  if (value instanceof Continuation) return value;
  throw unfit(ip, value, 'what is started or aimed', 'a continuation');
}

/** The life of a context: calls and returns, constants, and the credits of a bounded loop. */
export class Linkage {
  /** Tokens that wait in a context's record. */
  parked = 0;

  constructor(private readonly shared: Shared) {}

  startMain(caller: Continuation, args: readonly Value[]): void {
    const { contexts, program, send } = this.shared;
    const main = program.blocks[0]!;
    const { id } = contexts.allocate(main, caller, this.boundIn(true), 0);
    [true, ...args].forEach((value, entry) =>
      send(new Token('Operand', id, 0, main.base + entry, LEFT, value)),
    );
  }

  /** The first phase of `call` and `frame`. */
  request(token: Token, step: Step, bound: Value): void {
    const { program, placement, contexts, send } = this.shared;
    const named = step.operands === 2;
    if (named && !isBound(bound))
      throw unfit(token.ip, bound, "a loop's bound", `a whole number from 1 to ${MOST.bound}`);
    const request = tokenFor('Allocate', token, named ? bound : true, CallOutput.Context);
    request.node = placement.choose(program.blocks[step.argument]!, contexts.load);
    send(request);
  }

  /** The second phase, at the node that was chosen. */
  allocate(request: Token): void {
    const { program, steps, contexts, send } = this.shared;
    const { operation, argument, outputs } = steps[request.ip]!;
    const block = program.blocks[argument]!;
    const caller = operation === 'call' ? continuationOf(request) : undefined;
    const { id } = contexts.allocate(block, caller, this.boundIn(request.value), request.ip);
    const entry = new Continuation(id, 0, block.base, LEFT);
    if (caller && !steps[block.base]!.idle) send(tokenFor('Operand', entry));
    if (outputs[CallOutput.Context]!.length > 0) send(tokenFor('Value', request, entry));
  }

  force(token: Token): void {
    this.shared.contexts.of(token).dormant = false;
    this.shared.send(tokenFor('Operand', token));
  }

  return(token: Token, value: Value): void {
    const { caller } = this.shared.contexts.of(token);
    if (!caller) throw new Fault(token.ip, 'no call made this context, so it cannot return');
    this.shared.send(tokenFor('Value', caller, value, CallOutput.Result));
  }

  release(token: Token): void {
    const { contexts, send } = this.shared;
    const context = contexts.of(token);
    if (context.waiting > 0)
      throw new Fault(token.ip, 'the context was released while a token waited in its frame');
    contexts.release(context);
    if (context.block.constants > 0) this.tellCopies(context, () => tokenFor('Forget', token));
    if (context.caller) send(tokenFor('Value', context.caller, true, CallOutput.Done));
  }

  setConstant(token: Token, { block, argument }: Step, value: Value): void {
    const area = this.shared.contexts.areaOf(token, block);
    if (area.constants[argument] !== undefined)
      throw new Fault(token.ip, `constant ${argument} was set twice`);
    area.constants[argument] = value;
    area.missingConstants--;
    area.withoutConstant = this.resume(area.withoutConstant);
    if (token.kind === 'Operand') this.tellCopies(area, () => tokenFor('Constant', token, value));
  }

  admit(token: Token, predicate: Value): void {
    if (predicate === true) this.shared.contexts.of(token).admitted++;
  }

  retire(token: Token): void {
    const context = this.shared.contexts.of(token);
    context.retire(token.iteration);
    context.withoutCredit = this.resume(context.withoutCredit);
  }

  /** Keeps the token in its context, and says so, if that is not ready for its instruction. */
  holds(token: Token, { operation, constants, block }: Step): boolean {
    const context = this.shared.contexts.areaOf(token, block);
    const releases = operation === 'release';
    const lacksConstant =
      context.missingConstants > 0 &&
      (releases || constants.some((index) => context.constants[index] === undefined));
    const lacksCredit = releases
      ? context.retired < context.admitted
      : operation === 'admit' &&
        token.value === true &&
        token.iteration >= context.retired + context.bound;
    if (lacksConstant) (context.withoutConstant ??= []).push(token);
    else if (lacksCredit) (context.withoutCredit ??= []).push(token);
    else return false;
    this.parked++;
    return true;
  }

  /** At the end of a run, no reader is left to need these. */
  dropThunks(): void {
    const { contexts, counters } = this.shared;
    for (const context of contexts.own.values()) {
      if (!context.dormant) continue;
      contexts.release(context);
      counters.unforced++;
    }
    for (const { id, dormant } of contexts.copies.values()) if (dormant) contexts.copies.delete(id);
  }

  private resume(tokens: Token[] | undefined): undefined {
    if (!tokens) return;
    this.parked -= tokens.length;
    for (const token of tokens) this.shared.retry(token);
  }

  /** All of these come from the context's own node, so `Forget` overtakes no `Constant`. */
  private tellCopies({ block }: Context, make: () => Token): void {
    const { placement, node, nodes, send } = this.shared;
    if (!placement.spreads(block)) return;
    for (let other = 0; other < nodes; other++) {
      if (other === node) continue;
      const token = make();
      token.node = other;
      send(token);
    }
  }

  private boundIn(value: Value): number {
    return typeof value === 'number' ? value : (this.shared.options.bound ?? Infinity);
  }
}

const isBound = (value: Value) =>
  typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= MOST.bound;
