/** A framelet is the frame of one microthread. "Frame" alone is a place in an attraction memory. */

/** In place of a thread, for the framelet that waits on node 0 for the program's result. */
export const RESULT = -1;
/** In place of a block, for a framelet that has no data to be near. */
export const NOWHERE = -1;
export const MOST_MOVES = 4;

/** What a microthread asks for when it creates a framelet. */
export interface Creation {
  /** `counter × nodes + creator`, so any node can tell who created it. */
  id: number;
  /** Its place in the program's list of threads. */
  thread: number;
  /** A slot is written once. What it holds means nothing to the machine. */
  operands: (Uint8Array | undefined)[];
  near: number;
}

export interface Operand {
  id: number;
  /** Only for naming the framelet in an error, by which time it may be gone. */
  thread: number;
  slot: number;
  value: Uint8Array;
}

/** What one execution leaves behind. */
export interface Effects {
  created: Creation[];
  applied: Operand[];
}

export interface Framelet extends Creation {
  /** Attempts to move it, refused ones included. It only grows, and so serves as the epoch too. */
  moves: number;
  /** Whether it has already been sent to its data. */
  settled: boolean;
  /** The modelled time of the latest thing to reach it. It can neither run nor leave before that. */
  touchedNs: number;
  /** Present while it is Leaving. */
  departure?: { to: number; queued: Operand[] } | undefined;
}

export const creatorOf = (id: number, nodes: number): number => id % nodes;

export const isReady = ({ operands }: Creation): boolean => !operands.includes(undefined);

export const mayMove = ({ thread, moves, departure }: Framelet): boolean =>
  thread !== RESULT && moves < MOST_MOVES && !departure;

const EMPTY_SLOT = 0xffff;

/** Each slot as a length of two bytes, and then its bytes. */
export function packOperands(operands: Creation['operands']): Uint8Array {
  const bytes = Buffer.alloc(operands.reduce((sum, value) => sum + 2 + (value?.length ?? 0), 0));
  let at = 0;
  for (const value of operands) {
    at = bytes.writeUInt16BE(value?.length ?? EMPTY_SLOT, at);
    if (value) bytes.set(value, at);
    at += value?.length ?? 0;
  }
  return bytes;
}

export function unpackOperands(bytes: Uint8Array = new Uint8Array()): Creation['operands'] {
  const operands = [];
  for (let at = 0; at < bytes.length;) {
    const length = (bytes[at++]! << 8) | bytes[at++]!;
    if (length === EMPTY_SLOT) operands.push(undefined);
    else operands.push(new Uint8Array(bytes.subarray(at, (at += length))));
  }
  return operands;
}
