/**
 * A parcel is what crosses a link: an Arctic packet, then the emulator's envelope. A full packet
 * has no spare byte, so all that the real machine did not need travels in the envelope. Its last
 * two bytes belong to the fabric, and the rest to the NIU's transport.
 */
export type Parcel = Uint8Array;

export const ENVELOPE_BYTES = 44;
export const FABRIC_ENVELOPE_BYTES = 2;

export const packetBytesOf = (parcel: Parcel): number => parcel.length - ENVELOPE_BYTES;

/** How many switches the parcel has crossed. */
export const hopsOf = (parcel: Parcel): number => parcel[parcel.length - 1]!;

export function countHop(parcel: Parcel): void {
  parcel[parcel.length - 1]!++;
}

const WEIGHTLESS = 1;
const DAMAGE_SEEN = 2;

/** Marks traffic that the lossless original had no need of, and that so costs no modelled time. */
export function markWeightless(parcel: Parcel): void {
  parcel[parcel.length - 2]! |= WEIGHTLESS;
}

/** The bytes for which the parcel occupies a link in modelled time. */
export const modelledBytesOf = (parcel: Parcel): number =>
  parcel[parcel.length - 2]! & WEIGHTLESS ? 0 : packetBytesOf(parcel);

/**
 * Marks a damaged parcel, and says whether it was unmarked. Every switch beyond a bad link finds the
 * same damage, so the link to blame is the one that brought the parcel to the first.
 */
export function markDamaged(parcel: Parcel): boolean {
  const flags = parcel[parcel.length - 2]!;
  parcel[parcel.length - 2] = flags | DAMAGE_SEEN;
  return (flags & DAMAGE_SEEN) === 0;
}
