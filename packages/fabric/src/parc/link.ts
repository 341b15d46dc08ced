/**
 * A PaRC link carries packets one way, and flow control and acknowledgements the other. The chip's
 * flow control is a WAIT level. Ours is a credit for each buffer, which Joerg rates as equally good.
 */
import type { ParcPacket } from './packet.ts';

/** The sending end of a link, as the receiver sees it. */
export interface Sender {
  /** One of the receiver's buffers is free again. */
  credit(): void;
  /** Asks that no packet be started, whatever the credits, or takes that back. */
  setWait(wait: boolean): void;
  /** Answers the circuit-switched packet that was sent last. */
  acknowledge(): void;
}

/** The receiving end of a link, as the sender sees it. */
export interface Receiver {
  readonly buffers: number;
  attach(sender: Sender): void;
  /** The packet's header has come. Its tail follows one packet time later. */
  receive(packet: ParcPacket): void;
}
