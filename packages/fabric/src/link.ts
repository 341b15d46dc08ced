import type { Parcel } from './parcel.ts';

/** One end of a full-duplex link, as the switch or NIU that is plugged into it sees it. */
export interface Wire {
  /** Whether a parcel may start now. After saying no, the wire calls `Port.resume` when it may. */
  ready(): boolean;
  send(parcel: Parcel): void;
  /** Tells the far end that one of our input buffers is free again. */
  returnCredit(): void;
}

/** The socket in a switch or NIU, as a link sees it. */
export interface Port {
  /** Plugs in a link whose two ends start with all their credits. */
  attach(wire: Wire): void;
  /** The link has died, with all that was on it. */
  detach(): void;
  receive(parcel: Parcel): void;
  receiveCredits(count: number): void;
  resume(): void;
}
