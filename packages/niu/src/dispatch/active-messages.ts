import { Fifo, HIGH, NORMAL } from '@floe/fabric';
import type { Core } from '../core.ts';
import { SystemQueue } from '../names.ts';
import type { FlowControl } from '../queues/flow-control.ts';
import { Endpoint } from './endpoint.ts';
import {
  commandFor,
  Control,
  INPUT_ALMOST_FULL,
  InterfaceChip,
  NEXT,
  OUTPUT_ALMOST_FULL,
  Register,
  Send,
  WORDS,
} from './interface-chip.ts';

const THRESHOLD = 8;
/** Beyond this, no more requests are dispatched. */
const MOST_SPILLED = 2 ** 16;
const CODE_BASE = 0x10000;

/** A message for the o registers. One of type 0 is a reply, however it is sent. */
export interface Composed {
  how: 'send' | 'reply' | 'forward';
  type: number;
  words: readonly number[];
  timeNs: number;
}

/** A message whose handler should run. */
export interface Dispatch {
  type: number;
  words: number[];
  /** Whether the chip's table sent it to the entry for an input or an output that is almost full. */
  inputCrowded: boolean;
  outputCrowded: boolean;
  arrivalNs: number;
}

const SENDS = { send: Send.Send, reply: Send.Reply, forward: Send.Forward };

/**
 * Active messages over two interface chips, one for requests and one for replies. With the paper's
 * single pair of queues, a request that waits to answer would block the replies that make room.
 */
export class ActiveMessages {
  readonly requests: Endpoint;
  readonly replies: Endpoint;
  /** The chip whose current message a handler has. */
  private dispatched: InterfaceChip | undefined;
  /**
   * What handlers have sent and the chips have no room for. Were its request to wait with it, two
   * nodes that forward to each other would each wait for the other to read.
   */
  private readonly spilled = new Fifo<{ composed: Composed; requester: number }>();
  private advancing = false;

  constructor(
    private readonly core: Core,
    flowControl: FlowControl,
    trouble: () => { damage: boolean; linkLost: boolean },
  ) {
    const pins = () => Number(trouble().damage) | (Number(trouble().linkLost) << 1);
    const replier = configured(new InterfaceChip(pins));
    const requester = configured(new InterfaceChip(pins, replier));
    this.replies = new Endpoint(replier, core, flowControl, SystemQueue.ActiveReply, HIGH);
    this.requests = new Endpoint(requester, core, flowControl, SystemQueue.ActiveRequest, NORMAL);
  }

  get peak(): number {
    return Math.max(this.requests.chip.peak, this.replies.chip.peak);
  }

  get isReady(): boolean {
    return this.readyChip() !== undefined;
  }

  /** Sends for the program, and says whether it could. It never overtakes what a handler sent. */
  send(composed: Composed): boolean {
    if (this.spilled.length > 0 || !this.compose(composed, this.core.node)) return false;
    this.advance();
    return true;
  }

  /** Call when `isReady`, and then `commit` or `squash`. */
  dispatch(): Dispatch {
    const chip = (this.dispatched = this.readyChip()!);
    const { type, words, timeNs } = chip.current!;
    const pressure = chip.inst >= CODE_BASE ? chip.inst : 0;
    return {
      type,
      words: [...words],
      inputCrowded: (pressure & INPUT_ALMOST_FULL) !== 0,
      outputCrowded: (pressure & OUTPUT_ALMOST_FULL) !== 0,
      arrivalNs: timeNs,
    };
  }

  /** The handler has had no effect, so its message is dispatched again. */
  squash(): void {
    this.dispatched = undefined;
  }

  /** Makes the handler's sends, and then moves on to the next message. A reply's handler has none. */
  commit(sends: readonly Composed[]): void {
    const chip = this.dispatched!;
    const { requester, words } = chip.current!;
    for (const composed of sends) {
      if (this.spilled.length > 0 || !this.compose(composed, requester))
        this.spilled.push({ composed: spelledOut(composed, words), requester });
    }
    chip.load(NEXT);
    this.dispatched = undefined;
    this.advance();
  }

  /** Does whatever has been waiting for room. */
  advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    do {
      this.replies.move();
      this.requests.move();
    } while (this.unspillOne());
    this.advancing = false;
  }

  leftovers(): string[] {
    const count = this.requests.unhandled + this.replies.unhandled;
    return count > 0 ? [`the queues of active messages hold ${count} unhandled`] : [];
  }

  private unspillOne(): boolean {
    const next = this.spilled.at(0);
    if (!next || !this.compose(next.composed, next.requester)) return false;
    this.spilled.shift();
    return true;
  }

  /** Replies go first. A request waits while its answer might find no room. */
  private readyChip(): InterfaceChip | undefined {
    const [replies, requests] = [this.replies.chip, this.requests.chip];
    if (this.dispatched) return undefined;
    if (replies.current) return replies;
    const crowded = replies.status & OUTPUT_ALMOST_FULL || this.spilled.length >= MOST_SPILLED;
    return requests.current && !crowded ? requests : undefined;
  }

  private compose({ how, type, words, timeNs }: Composed, requester: number): boolean {
    const { chip } = how === 'send' && type === 0 ? this.replies : this.requests;
    const last = WORDS - 1;
    chip.stamp = { requester, timeNs };
    for (let word = 0; word < last; word++) chip.store(Register.o0 + word, words[word]!);
    return chip.store(commandFor(Register.o0 + last, SENDS[how], type), words[last]!) === 'done';
  }
}

/** A reply or a forward with the words that it would have taken from the current message. */
function spelledOut(composed: Composed, current: Int32Array): Composed {
  const words = [...composed.words];
  if (composed.how === 'reply') words.splice(0, 2, current[1]!, current[2]!);
  if (composed.how === 'forward') words.splice(3, 2, current[3]!, current[4]!);
  return { ...composed, how: 'send', words };
}

function configured(chip: InterfaceChip): InterfaceChip {
  const { FAULT, INPUT_ON, OUTPUT_ON, INPUT_THRESHOLD_SHIFT, OUTPUT_THRESHOLD_SHIFT } = Control;
  const thresholds = (THRESHOLD << INPUT_THRESHOLD_SHIFT) | (THRESHOLD << OUTPUT_THRESHOLD_SHIFT);
  chip.store(Register.CONTROL, FAULT | INPUT_ON | OUTPUT_ON | thresholds);
  chip.store(Register.CODE_BASE, CODE_BASE);
  return chip;
}
