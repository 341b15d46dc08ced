/** From Christopher F. Joerg, "Design and Implementation of a Packet Switched Routing Chip". */
export interface ParcTiming {
  /** From a header entering a chip to its leaving, if nothing is in the way. */
  hopNs: number;
  /** How long a packet holds a link. */
  packetNs: number;
  /** An acknowledgement's way back through one chip. */
  acknowledgeNs: number;
}

/** A packet is twelve cycles at 50 MHz. For an acknowledgement, Joerg gives only this upper bound. */
export const PARC_TIMING: ParcTiming = { hopNs: 100, packetNs: 240, acknowledgeNs: 15 };

/** Modelled time, which an engine supplies. Actions due together run in the order given. */
export interface Clock {
  readonly nowNs: number;
  at(timeNs: number, action: () => void): void;
}
