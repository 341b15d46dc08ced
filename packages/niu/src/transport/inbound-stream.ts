import { MAX_PAYLOAD_BYTES, type Parcel, type Priority } from '@floe/fabric';
import { payloadOf, unwrap, type Envelope } from './envelope.ts';
import { encodeReport, WINDOW } from './report.ts';

/** The packets of one priority from one node: drops duplicates, restores order, reassembles. */
export class InboundStream {
  /** Packets received without a gap. */
  received = 0;
  /** How many of those the sender has been told of. */
  private announced = 0;
  private lastSerial = 0;
  private readonly early = new Map<number, { envelope: Envelope; parcel: Parcel }>();
  private partial: Uint8Array | undefined;
  private partialBytes = 0;

  constructor(
    private readonly priority: Priority,
    private readonly complete: (bytes: Uint8Array, envelope: Envelope, last: Parcel) => void,
  ) {}

  get unannounced(): number {
    return this.received - this.announced;
  }

  get hasGap(): boolean {
    return this.early.size > 0;
  }

  /** The cumulative acknowledgement, for an envelope that is about to leave. */
  announce(): number {
    return (this.announced = this.received);
  }

  /** Says whether a transmission before this one has failed to arrive. */
  noteSerial(low: number): boolean {
    const serial = unwrap(low, this.lastSerial);
    const skipped = serial > this.lastSerial + 1;
    this.lastSerial = Math.max(serial, this.lastSerial);
    return skipped;
  }

  /** Says whether the packet was new. */
  accept(envelope: Envelope, parcel: Parcel): boolean {
    const sequence = unwrap(envelope.sequence, this.received);
    const ahead = sequence - this.received;
    if (ahead < 0 || ahead >= WINDOW || (ahead > 0 && this.early.has(sequence))) return false;
    if (ahead > 0) {
      this.early.set(sequence, { envelope, parcel });
      return true;
    }
    this.append(envelope, parcel);
    for (let next; this.hasGap && (next = this.early.get(this.received));) {
      this.early.delete(this.received);
      this.append(next.envelope, next.parcel);
    }
    return true;
  }

  report(): Uint8Array {
    const offsets = [...this.early.keys()].map((sequence) => sequence - this.received);
    return encodeReport(this.priority, this.lastSerial, offsets);
  }

  private append(envelope: Envelope, parcel: Parcel): void {
    this.received++;
    const message = (this.partial ??= Buffer.allocUnsafe(envelope.messageBytes));
    const bytes = Math.min(MAX_PAYLOAD_BYTES, envelope.messageBytes - this.partialBytes);
    message.set(payloadOf(parcel, bytes), this.partialBytes);
    this.partialBytes += bytes;
    if (this.partialBytes < envelope.messageBytes) return;
    this.partial = undefined;
    this.partialBytes = 0;
    this.complete(message, envelope, parcel);
  }
}
