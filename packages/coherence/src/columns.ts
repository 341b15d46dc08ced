/**
 * Column caching, from Derek Chiou's "Extending the Reach of Microprocessors: Column and Curious
 * Caching". A block has a tint, and a tint has the ways, or columns, that its blocks may fill. A
 * look-up still searches every way, so a change here moves nothing and sends nothing.
 */
import type { Frames, PlacedLine } from './attraction-memory.ts';
import type { LEDGER, Ledger } from './ledger.ts';

const DEFAULT_TINT = 'default';
const MOST_TINTS = 256;

/** Some of a set's ways. Nothing stands for all of them. */
export type Mask = readonly number[] | undefined;

export interface Partition {
  /** For a miss or a relocation, and for a block that comes unasked. */
  demand: readonly number[];
  curious: readonly number[];
  /** Whether a line outside these ways counts as the least recently used, however hot it is. */
  reinforce: boolean;
}

type AnyLine = PlacedLine<unknown>;

export class Columns {
  /** Until a program uses them, they cost nothing. */
  active: boolean;
  /** A later one overrides those before it. */
  private stretches: { block: number; end: number; tint: string }[] = [];
  private readonly partitions = new Map<string, Partition>();
  private lines: () => Iterable<AnyLine> = () => [];

  /** The program has been granted the first so many ways. */
  constructor(
    private readonly ways: number,
    readonly granted: number,
    private readonly frames: Frames,
    private readonly ledger: Ledger,
  ) {
    const all = Array.from({ length: granted }, (_, way) => way);
    this.partitions.set(DEFAULT_TINT, { demand: all, curious: all, reinforce: false });
    this.active = granted < ways;
    ledger.beforeReading(() => this.active && this.creditAll());
  }

  /** Called by the tag store. */
  govern(lines: () => Iterable<AnyLine>): void {
    this.lines = lines;
  }

  /** Why a tint cannot have these ways, if it cannot. */
  objectionTo(tint: string, { demand, curious }: Partition): string | undefined {
    const choice = this.granted > 1 ? `columns 0 to ${this.granted - 1}` : 'column 0';
    for (const mask of [demand, curious]) {
      if (mask.length === 0) return `the mask of tint "${tint}" is empty; use ${choice}`;
      const stray = mask.find((way) => way >= this.granted);
      if (stray === undefined) continue;
      const fault = stray < this.ways ? 'has not been granted' : 'is out of range';
      return `column ${stray} of tint "${tint}" ${fault}; use ${choice}`;
    }
    if (this.partitions.has(tint) || this.partitions.size < MOST_TINTS) return undefined;
    return `a node may have ${MOST_TINTS} tints`;
  }

  tint(block: number, count: number, tint: string): void {
    this.beforeChange();
    const end = block + count;
    const uncovered = this.stretches.filter((old) => old.block < block || old.end > end);
    this.stretches = [...uncovered, { block, end, tint }];
  }

  assign(tint: string, partition: Partition): void {
    this.beforeChange();
    this.partitions.set(tint, partition);
  }

  maskFor(block: number, fill: 'demand' | 'curious' = 'demand'): Mask {
    if (!this.active) return undefined;
    const mask = this.partitionOf(block)[fill];
    return mask.length < this.ways ? mask : undefined;
  }

  isMisplaced({ block, way }: AnyLine): boolean {
    const { demand, curious } = this.partitionOf(block);
    return !demand.includes(way) && !curious.includes(way);
  }

  /** Whether reinforcement has made it the first to go. */
  isCondemned(line: AnyLine): boolean {
    return this.active && this.partitionOf(line.block).reinforce && this.isMisplaced(line);
  }

  count(block: number, counter: (typeof LEDGER.tint)[number], amount = 1): void {
    if (this.active && amount > 0) this.ledger.add('tint', this.tintOf(block), counter, amount);
  }

  /** Puts the line's uses since it was last credited down to its tint. */
  credit(line: AnyLine): void {
    const fresh = this.frames.uses(line.frame) - line.creditedUses;
    line.creditedUses += fresh;
    this.count(line.block, 'accesses', fresh);
    if (this.isMisplaced(line)) this.count(line.block, 'misplacedAccesses', fresh);
  }

  private creditAll(): void {
    for (const line of this.lines()) this.credit(line);
  }

  private beforeChange(): void {
    this.creditAll();
    this.active = true;
  }

  private tintOf(block: number): string {
    const stretch = this.stretches.findLast((each) => each.block <= block && block < each.end);
    return stretch?.tint ?? DEFAULT_TINT;
  }

  private partitionOf(block: number): Partition {
    return this.partitions.get(this.tintOf(block)) ?? this.partitions.get(DEFAULT_TINT)!;
  }
}
