/**
 * The registers and queues of Dana S. Henry and Christopher F. Joerg's "The Network Interface Chip"
 * (MIT, 1991). Software drives it by loads and stores whose addresses hold commands.
 */
import { Fifo } from '@floe/fabric';

export const WORDS = 5;
const QUEUE_MESSAGES = 16;

export const Register = { o0: 0, i0: 5, CONTROL: 10, STATUS: 11, CODE_BASE: 12, INST: 13 } as const;
export const Send = { None: 0, Send: 1, Reply: 2, Forward: 3 } as const;
export type Send = (typeof Send)[keyof typeof Send];
export const NEXT = 1 << 9;

/** Its parts take effect in the order: load or store, send, next. */
export const commandFor = (register: number, send: Send = Send.None, type = 0): number =>
  register | (type << 4) | (send << 10);

export const Control = {
  /** A send to a full queue faults, where it would otherwise stall. */
  FAULT: 1,
  INPUT_THRESHOLD_SHIFT: 1,
  OUTPUT_THRESHOLD_SHIFT: 5,
  OUTPUT_ON: 1 << 10,
  INPUT_ON: 1 << 11,
  NOTED_EXCEPTIONS_SHIFT: 12,
  RESET: 1 << 24,
} as const;

/** The entries of the handler table that belong to no type of message. */
export const Entry = { EMPTY: 30, EXCEPTION: 31 } as const;
export const INPUT_ALMOST_FULL = 1 << 13;
export const OUTPUT_ALMOST_FULL = 1 << 14;

/** What the emulator carries beside a message. */
export interface Stamp {
  requester: number;
  timeNs: number;
}

export interface ChipMessage extends Stamp {
  type: number;
  /** The top byte of the first is the destination. */
  words: Int32Array;
}

/** An access that faults or stalls has had no effect. A stalled processor repeats it. */
export type Outcome = 'done' | 'fault' | 'stall';

export class InterfaceChip {
  /** The message in the i registers. */
  current: ChipMessage | undefined;
  /** The stamp for what is sent from now on. */
  stamp: Stamp = { requester: 0, timeNs: 0 };
  /** The longest that either queue has been. */
  peak = 0;
  private input = new Fifo<ChipMessage>();
  private output = new Fifo<ChipMessage>();
  private readonly o = new Int32Array(WORDS);
  private control = 0;
  private codeBase = 0;

  /**
   * `pins` gives the four external exceptions. With `replier`, replies leave by that chip's output
   * queue, which is how a pair of chips keeps a network's two priorities apart.
   */
  constructor(
    private readonly pins: () => number = () => 0,
    private readonly replier?: InterfaceChip,
  ) {}

  // The processor's side

  store(command: number, value: number): Outcome {
    const register = command & 0xf;
    const outcome = this.outcomeOf(command);
    if (outcome !== 'done') return outcome;
    if (register < Register.i0) this.o[register] = value;
    else if (register === Register.CODE_BASE) this.codeBase = value & ~0x7fff;
    else if (register === Register.CONTROL) this.configure(value);
    this.complete(command);
    return outcome;
  }

  load(command: number): number | Exclude<Outcome, 'done'> {
    const outcome = this.outcomeOf(command);
    if (outcome !== 'done') return outcome;
    const value = this.read(command & 0xf);
    this.complete(command);
    return value;
  }

  get status(): number {
    const { current, input, output } = this;
    return (
      Number(current !== undefined) |
      (this.exceptions << 1) |
      ((current?.type ?? 0) << 8) |
      this.pressure |
      (input.length << 15) |
      (output.length << 20)
    );
  }

  /** Where to jump. A message of type 0 names its own handler, unless something needs care first. */
  get inst(): number {
    const { current, pressure } = this;
    const noted = (this.exceptions & (this.control >> Control.NOTED_EXCEPTIONS_SHIFT) & 0x3f) !== 0;
    if (current?.type === 0 && pressure === 0 && !noted) return current.words[1]!;
    const entry = noted ? Entry.EXCEPTION : (current?.type ?? Entry.EMPTY);
    return this.codeBase | pressure | (entry << 8);
  }

  // The network's side

  get hasRoom(): boolean {
    return (this.control & Control.INPUT_ON) !== 0 && this.input.length < QUEUE_MESSAGES;
  }

  /** Messages that have arrived and have not been finished with. */
  get held(): number {
    return this.input.length + Number(this.current !== undefined);
  }

  /** The next message to leave. */
  get outgoing(): ChipMessage | undefined {
    return this.control & Control.OUTPUT_ON ? this.output.at(0) : undefined;
  }

  receive(message: ChipMessage): void {
    this.input.push(message);
    this.current ??= this.input.shift();
    this.peak = Math.max(this.peak, this.input.length);
  }

  sent(): void {
    this.output.shift();
  }

  /** The first two come from the chip's own link, for which the NIU's transport stands in. */
  private get exceptions(): number {
    return (this.pins() & 0xf) << 2;
  }

  private get pressure(): number {
    const above = (queue: Fifo<ChipMessage>, shift: number) =>
      queue.length > ((this.control >> shift) & 0xf);
    return (
      (above(this.input, Control.INPUT_THRESHOLD_SHIFT) ? INPUT_ALMOST_FULL : 0) |
      (above(this.output, Control.OUTPUT_THRESHOLD_SHIFT) ? OUTPUT_ALMOST_FULL : 0)
    );
  }

  private read(register: number): number {
    if (register < Register.i0) return this.o[register]!;
    if (register < Register.CONTROL) return this.current?.words[register - Register.i0] ?? 0;
    if (register === Register.CONTROL) return this.control;
    if (register === Register.STATUS) return this.status;
    return register === Register.CODE_BASE ? this.codeBase : this.inst;
  }

  private configure(control: number): void {
    this.control = control & ~Control.RESET;
    if (!(control & Control.RESET)) return;
    this.input = new Fifo();
    this.output = new Fifo();
    this.current = undefined;
  }

  private senderFor(send: number): InterfaceChip {
    return send === Send.Reply ? (this.replier ?? this) : this;
  }

  private outcomeOf(command: number): Outcome {
    const send = (command >> 10) & 3;
    if (send === Send.None) return 'done';
    const type = (command >> 4) & 0x1f;
    if (type >= Entry.EMPTY) throw new RangeError(`no message may have type ${type}`);
    if (this.senderFor(send).output.length < QUEUE_MESSAGES) return 'done';
    return this.control & Control.FAULT ? 'fault' : 'stall';
  }

  private complete(command: number): void {
    const send = (command >> 10) & 3;
    if (send !== Send.None) {
      const words = this.o.slice();
      const i = this.current?.words ?? new Int32Array(WORDS);
      if (send === Send.Reply) words.set(i.subarray(1, 3), 0);
      if (send === Send.Forward) words.set(i.subarray(3, 5), 3);
      const sender = this.senderFor(send);
      sender.output.push({ type: (command >> 4) & 0x1f, words, ...this.stamp });
      sender.peak = Math.max(sender.peak, sender.output.length);
    }
    if (command & NEXT) this.current = this.input.shift();
  }
}
