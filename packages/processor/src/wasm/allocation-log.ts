export const ALLOCATION_WORDS = 3;
const MOST_RECORDS = 2 ** 15;
/** The allocator's header and rounding lie between two objects. */
const LONGEST_GAP = 272;

/**
 * Where a node's threads have allocated memory, so that a profile can name it. A record is an address,
 * a size and a site. Neighbours from one site share a record, and a full log takes no more.
 */
export class AllocationLog {
  private readonly words: Uint32Array;

  constructor(readonly buffer = new SharedArrayBuffer(4 * (1 + ALLOCATION_WORDS * MOST_RECORDS))) {
    this.words = new Uint32Array(buffer);
  }

  add(address: number, bytes: number, site: number): void {
    const { words } = this;
    const end = 1 + words[0]!;
    if (address === 0) return;
    const last = end - ALLOCATION_WORDS;
    const offset = address - (words[last] ?? Infinity);
    if (words[last + 2] === site && offset >= 0 && offset <= words[last + 1]! + LONGEST_GAP) {
      words[last + 1] = Math.max(words[last + 1]!, offset + bytes);
      return;
    }
    if (end === words.length) return;
    words.set([address, bytes, site], end);
    words[0]! += ALLOCATION_WORDS;
  }

  list(): number[] {
    return [...this.words.subarray(1, 1 + this.words[0]!)];
  }
}
