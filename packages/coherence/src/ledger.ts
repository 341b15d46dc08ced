/** Counters that go by a program's own names: of its tints, and of the regions that it is curious about. */
export const LEDGER = {
  tint: ['accesses', 'misses', 'misplacedAccesses', 'relocations', 'overrides'],
  region: ['offered', 'taken', 'refused', 'used', 'droppedUnused', 'bytes'],
} as const;

export type Heading = keyof typeof LEDGER;

export const ledgerKey = (heading: Heading, counter: string, name: string): string =>
  `${heading} ${counter} ${name}`;

export class Ledger {
  private readonly counts = new Map<string, number>();
  private readonly laggards: (() => void)[] = [];

  add<Of extends Heading>(
    heading: Of,
    name: string,
    counter: (typeof LEDGER)[Of][number],
    amount = 1,
  ): void {
    const key = ledgerKey(heading, counter, name);
    this.counts.set(key, (this.counts.get(key) ?? 0) + amount);
  }

  /** For what the processor counts in the frames, and is entered here only when somebody looks. */
  beforeReading(catchUp: () => void): void {
    this.laggards.push(catchUp);
  }

  read(): Record<string, number> {
    for (const catchUp of this.laggards) catchUp();
    return Object.fromEntries(this.counts);
  }
}
