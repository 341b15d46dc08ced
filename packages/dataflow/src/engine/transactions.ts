import { nodeName } from '@floe/fabric';
import { HeapModule } from '../memory/heap-module.ts';
import { HeapLayout } from '../memory/layout.ts';
import { reader, sendRetake, taker, type Waiter } from '../memory/readers.ts';
import { WORD_TABLES } from '../memory/word-table.ts';
import { deferralOf } from '../options.ts';
import { positionIn } from '../program.ts';
import { tokenFor, type Request, type Token } from '../token.ts';
import { Fault, MOST_ELEMENTS, Pointer, unfit, type Continuation, type Value } from '../values.ts';
import { pointerIn, wordAt } from './alu.ts';
import type { Frame } from './context.ts';
import type { Shared } from './shared.ts';
import type { Step } from './step.ts';

/** A waiter's two slots. */
class FrameWaiter implements Waiter {
  constructor(
    private readonly frame: Frame,
    private readonly slot: number,
  ) {}

  get link(): Continuation | undefined {
    return this.frame[this.slot] as Continuation | undefined;
  }

  set link(link: Continuation | undefined) {
    this.frame[this.slot] = link;
  }

  get lock(): Pointer {
    return this.frame[this.slot + 1] as Pointer;
  }

  set lock(lock: Pointer) {
    this.frame[this.slot + 1] = lock;
  }
}

/** A processing element's dealings with the heap: it issues requests, and serves its own module's. */
export class Transactions {
  readonly layout: HeapLayout;
  readonly module: HeapModule;
  private readonly chained: boolean;
  private arrays = 0;

  constructor(
    private readonly shared: Shared,
    capacityWords: number,
  ) {
    const { options, nodes, program, send } = shared;
    const deferral = deferralOf(options);
    this.chained = deferral !== 'home';
    this.layout = new HeapLayout(options.heap, nodes);
    this.module = new HeapModule({
      layout: this.layout,
      table: WORD_TABLES[deferral],
      capacityWords,
      send,
      locate: (ip) => positionIn(program, ip),
    });
  }

  allocate(length: Value, ip: number): Pointer {
    if (
      typeof length !== 'number' ||
      !Number.isInteger(length) ||
      length < 0 ||
      length > MOST_ELEMENTS
    )
      throw unfit(ip, length, "an array's length", `a whole number from 0 to ${MOST_ELEMENTS}`);
    return new Pointer(this.layout.nameFor(this.shared.node, this.arrays++), length, ip, 0);
  }

  free(token: Token, value: Value): void {
    const { array, length, site } = pointerIn(value, token.ip);
    this.shared.send(requestFor('Free', token, new Pointer(array, length, site, 0), true));
  }

  read(kind: 'Fetch' | 'I-Fetch' | 'Take', token: Token, base: Value, index: Value): void {
    const pointer = wordAt(base, index, token.ip);
    if (kind === 'Take' && this.chained) this.waiterAt(token).lock = pointer;
    this.shared.send(requestFor(kind, token, pointer, true));
  }

  write(kind: Request, token: Token, { outputs }: Step, address: Value, value: Value): void {
    const request = requestFor(kind, token, wordAt(address, 0, token.ip), value);
    request.signalled = outputs[0]!.length > 0;
    // A list kept at home has no races, and so needs no circuits.
    request.circuit = kind === 'Store' || kind === 'Clear' || (kind === 'I-Store' && this.chained);
    this.shared.send(request);
  }

  /** Both phases in one pass of the pipeline, which only the word's own node can do. */
  inPlace(kind: 'PLTake' | 'PLPut', token: Token, address: Value, value: Value): Value {
    const { node } = this.shared;
    const request = requestFor(kind, token, wordAt(address, 0, token.ip), value);
    const home = this.layout.nodeOf(request.pointer!);
    if (home !== node)
      throw new Fault(token.ip, `${kind} on ${nodeName(node)} is for a word on ${nodeName(home)}`);
    request.sender = node;
    this.module.serve(request, (reply) => (value = reply.value));
    return value;
  }

  /** A token for an instruction whose request is in a deferred list. */
  hear(token: Token, { operation }: Step): void {
    const { kind } = token;
    const { send } = this.shared;
    if (kind === 'Send-retake') return sendRetake(token, send);
    if (operation === 'i-fetch')
      reader[kind as keyof typeof reader](this.waiterAt(token), token, send);
    else if (this.chained) taker[kind as keyof typeof taker](this.waiterAt(token), token, send);
  }

  private waiterAt(token: Token): FrameWaiter {
    const { contexts, steps } = this.shared;
    return new FrameWaiter(contexts.of(token).frameOf(token.iteration), steps[token.ip]!.link);
  }
}

function requestFor(kind: Request | 'Free', from: Token, pointer: Pointer, value: Value): Token {
  const request = tokenFor(kind, from, value, 0);
  request.pointer = pointer;
  return request;
}
