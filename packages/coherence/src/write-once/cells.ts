/** What write-once memory offers a processor, beyond the read misses that every protocol serves. */

/** A block is one cell: its value and then the modelled time of its write, each a 64-bit float. */
export const CELL_BYTES = 16;

/**
 * The most cells that a layout may have. Those beyond are for locks and barriers. Each of them is
 * read once by a node, and so none is cached.
 */
export const MOST_CELLS = 2 ** 21;

export const homeOfCell = (cell: number, nodes: number): number => cell % nodes;

export interface Contents {
  value: number;
  stampNs: number;
  writer: number;
}

export function encode({ value, stampNs }: Contents): Uint8Array {
  return new Uint8Array(Float64Array.of(value, stampNs).buffer);
}

export function decode(bytes: Uint8Array, writer: number): Contents {
  const view = new DataView(bytes.buffer, bytes.byteOffset, CELL_BYTES);
  return { value: view.getFloat64(0, true), stampNs: view.getFloat64(8, true), writer };
}

export interface CellPort {
  /** Sends for a run of cells, and does not wait. */
  prefetch(first: number, count: number): void;
  /** Stores a run of cells. Nothing acknowledges a write. */
  write(first: number, values: ArrayLike<number>, stampNs: number): void;
  /** Reads them all at once. The controller is `satisfied` when one has come, or each. */
  waitFor(cells: readonly number[], quorum: 'any' | 'all'): void;
  /** What has come of the last `waitFor`. */
  readonly arrived: ReadonlyMap<number, Contents>;
  /** Exchanges a word, at first 0, at its home. The controller is `satisfied` when the old one has come. */
  swap(location: number, word: number): void;
  readonly swapped: number;
  /** The cells, or the location, that the processor still waits for. */
  readonly wanted: ReadonlySet<number>;
  /** The nodes that this home will answer when the cell is written. */
  awaitedBy(cell: number): readonly number[];
}
