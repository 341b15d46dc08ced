import { Fifo, Output, type Parcel, type Port, type Wire } from '@floe/fabric';
import type { Timer } from '@floe/niu';

/** The most packets that a delayed link holds before it pushes back on the sender. */
const LONGEST_LINE = 8192;

/** What is to become of one packet. */
export interface Fate {
  copies: Parcel[];
  delayMs: number;
  overtaken: boolean;
}

/**
 * Stands at the receiving end of a link, in front of a real port, and mistreats what arrives.
 *
 * The link's credits must still add up. A packet that is dropped returns its credit at once. So does
 * one that is delayed, or a long delay would also cap the link's rate. Such packets, and duplicates,
 * then free a buffer that the sender was never charged for, and that credit is kept back.
 */
export class FaultyPort implements Port {
  private wire: Wire | undefined;
  /** Feeds the real port no faster than it has buffers. */
  private feeder!: Output;
  private line = new Fifo<{ parcel: Parcel; dueMs: number }>();
  private heldBack: Parcel[] | undefined;
  private unpaid = 0;

  constructor(
    private readonly inner: Port,
    private readonly buffers: number,
    private readonly timer: Timer,
    private readonly fateOf: (parcel: Parcel) => Fate,
  ) {}

  attach(wire: Wire): void {
    const { inner } = this;
    const feeder = (this.feeder = new Output(this.buffers));
    this.wire = wire;
    feeder.attach({
      ready: () => true,
      send: (parcel) => inner.receive(parcel),
      returnCredit: () => {},
    });
    inner.attach({
      ready: () => wire.ready(),
      send: (parcel) => wire.send(parcel),
      returnCredit: () => {
        if (this.unpaid > 0) this.unpaid--;
        else wire.returnCredit();
        feeder.addCredits(1);
      },
    });
  }

  detach(): void {
    this.wire = undefined;
    this.feeder.detach();
    this.line = new Fifo();
    this.heldBack = undefined;
    this.unpaid = 0;
    this.inner.detach();
  }

  receive(parcel: Parcel): void {
    const { copies, delayMs, overtaken } = this.fateOf(parcel);
    if (copies.length === 0) return this.wire?.returnCredit();
    this.unpaid += copies.length - 1;
    const waiting = this.heldBack ?? [];
    if (overtaken && waiting.length === 0) return this.holdBack(copies, delayMs);
    this.heldBack = undefined;
    for (const copy of [...copies, ...waiting]) this.pass(copy, delayMs);
  }

  receiveCredits(count: number): void {
    this.inner.receiveCredits(count);
  }

  resume(): void {
    this.inner.resume();
  }

  /** If no packet comes to overtake these, they go on after a moment. */
  private holdBack(copies: Parcel[], delayMs: number): void {
    this.heldBack = copies;
    this.timer.after(this.timer.tickMs / 8, () => {
      if (this.heldBack !== copies) return;
      this.heldBack = undefined;
      for (const copy of copies) this.pass(copy, delayMs);
    });
  }

  private pass(parcel: Parcel, delayMs: number): void {
    const { line } = this;
    if (delayMs === 0 && line.length === 0) return this.feeder.enqueue(parcel);
    if (this.unpaid < LONGEST_LINE) {
      this.unpaid++;
      this.wire?.returnCredit();
    }
    line.push({ parcel, dueMs: this.timer.nowMs() + delayMs });
    if (line.length === 1) this.timer.after(delayMs, () => this.release(line));
  }

  /** One timer serves the head of the line. It may fire a hair early, which is not worth another. */
  private release(line: FaultyPort['line']): void {
    if (line !== this.line) return;
    const nowMs = this.timer.nowMs();
    const due = [line.shift()!];
    while ((line.at(0)?.dueMs ?? Infinity) <= nowMs) due.push(line.shift()!);
    const head = line.at(0);
    if (head) this.timer.after(head.dueMs - nowMs, () => this.release(line));
    for (const { parcel } of due) this.feeder.enqueue(parcel);
  }
}
