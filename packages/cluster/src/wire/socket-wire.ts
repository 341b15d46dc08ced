/**
 * A link over a WebSocket. A frame costs tens of microseconds however little it holds, so each
 * carries all that is ready: a count of credits (2 bytes), then parcels, each after its length (1).
 */
import type { WebSocket } from 'ws';
import {
  ENVELOPE_BYTES,
  LIMITS,
  MAX_PACKET_BYTES,
  MIN_PACKET_BYTES,
  type Parcel,
  type Port,
  type Wire,
} from '@floe/machine';

const CREDIT_BYTES = 2;
const SHORTEST_PARCEL = MIN_PACKET_BYTES + ENVELOPE_BYTES;
const LONGEST_PARCEL = MAX_PACKET_BYTES + ENVELOPE_BYTES;
const UNSUPPORTED_DATA = 1003;

/** Credits stop a sender from having more parcels under way than the far end has buffers. */
export const MAX_LINK_FRAME_BYTES = CREDIT_BYTES + LIMITS.buffers * (1 + LONGEST_PARCEL);

/** A longer burst goes in several frames, so that the next process can begin on it meanwhile. */
const FULL_FRAME_PARCELS = 128;

/** How long a few credits wait for a frame to ride on. */
const CREDIT_PATIENCE_MS = 250;

export class SocketWire implements Wire {
  private parcels: Parcel[] = [];
  private frameBytes = CREDIT_BYTES;
  private credits = 0;
  private dueFlush: NodeJS.Immediate | undefined;
  private creditTimer: NodeJS.Timeout | undefined;
  /** This many credits are worth a frame of their own. */
  private readonly urgentCredits: number;

  constructor(
    private readonly socket: WebSocket,
    private readonly port: Port,
    buffers: number,
  ) {
    this.urgentCredits = Math.ceil(buffers / 3);
    socket.on('message', (frame: Buffer) => {
      if (isWellFormed(frame)) this.unpack(frame);
      else socket.close(UNSUPPORTED_DATA, 'a malformed link frame');
    });
    socket.on('error', () => socket.terminate());
  }

  ready(): boolean {
    return true;
  }

  send(parcel: Parcel): void {
    this.parcels.push(parcel);
    this.frameBytes += 1 + parcel.length;
    if (this.parcels.length < FULL_FRAME_PARCELS) this.flushSoon();
    else this.flush();
  }

  returnCredit(): void {
    if (++this.credits >= this.urgentCredits) this.flushSoon();
    else this.creditTimer ??= setTimeout(this.flushCredits, CREDIT_PATIENCE_MS).unref();
  }

  private unpack(frame: Buffer): void {
    const { port } = this;
    const { buffer, byteOffset } = frame;
    const credits = frame.readUInt16LE(0);
    if (credits > 0) port.receiveCredits(credits);
    for (let at = CREDIT_BYTES; at < frame.length; at += 1 + frame[at]!) {
      port.receive(new Uint8Array(buffer, byteOffset + at + 1, frame[at]));
    }
  }

  /** Waits until the event loop has read from every socket that is ready. */
  private flushSoon(): void {
    this.dueFlush ??= setImmediate(this.flush);
  }

  private readonly flushCredits = (): void => {
    this.creditTimer = undefined;
    if (this.credits > 0) this.flushSoon();
  };

  private readonly flush = (): void => {
    const frame = Buffer.allocUnsafe(this.frameBytes);
    let at = frame.writeUInt16LE(this.credits);
    for (const parcel of this.parcels) {
      frame[at++] = parcel.length;
      frame.set(parcel, at);
      at += parcel.length;
    }
    this.parcels = [];
    this.frameBytes = CREDIT_BYTES;
    this.credits = 0;
    clearImmediate(this.dueFlush);
    this.dueFlush = undefined;
    this.socket.send(frame);
  };
}

function isWellFormed(frame: Buffer): boolean {
  let at = CREDIT_BYTES;
  while (at < frame.length && frame[at]! >= SHORTEST_PARCEL && frame[at]! <= LONGEST_PARCEL)
    at += 1 + frame[at]!;
  return at === frame.length;
}
