import type { MessagePort } from 'node:worker_threads';
import { Mailbox, Op, type WaitReason, type Watch } from '../mailbox.ts';
import type { NodeMemory } from '../node-memory.ts';
import type { Safepoints } from '../program.ts';
import type { ProcessorCosts, ThreadSetup } from '../setup.ts';
import { HEAD_OF_BLOCK, packSpan } from '../span.ts';
import { Count, Histogram, recordLatency, Spent } from '../tally.ts';
import { Caller } from './caller.ts';
import { wallMs } from './clocks.ts';
import { FreePace, QuantumPace, type Pace } from './pace.ts';
import { Recency } from './recency.ts';

const MOST_INSTANT_QUANTA = 16;
const NUDGE_NS = 1000;

/**
 * V8 cannot inline a call through a proxy. A slow path that it inlined into a program's loop would
 * use up the allowance that the hit path needs.
 */
export const outOfLine = <Slow extends object>(slow: Slow): Slow => new Proxy(slow, {});

/**
 * The processor's slow paths, and its modelled clock.
 *
 * The hit path and the safepoints only count. `settle` turns what they have counted into
 * counters and time, whenever somebody needs either.
 */
export class Core implements Safepoints {
  left = 0;
  reads = 0;
  writes = 0;
  /** How many times it has waited for blocks. */
  stalls = 0;
  /** Where the stretch of ordinary memory that a block is in ends. Nothing is fetched past it. */
  endOfExtent: (block: number) => number = () => this.memory.plan.blocks;
  /** The blocks of the locks that the program holds. */
  readonly heldLocks = new Set<number>();
  readonly floor: Int32Array;
  readonly mailbox: Mailbox;
  readonly caller: Caller;
  readonly recency: Recency;
  private settledLeft = 0;
  private clockNs = 0;
  private started = false;
  private timing = false;
  private instantQuanta = 0;
  private readonly readAhead: number;
  private readonly costs: ProcessorCosts;
  private readonly pace: Pace;

  constructor(
    readonly memory: NodeMemory,
    notes: MessagePort,
    setup: ThreadSetup,
    context: number,
  ) {
    this.mailbox = new Mailbox(memory.buffer);
    this.caller = new Caller(this, notes, context);
    this.floor = this.mailbox.floor;
    this.costs = setup.costs;
    this.readAhead = Math.min(setup.readAhead, setup.fetchAheadBlocks);
    this.recency = new Recency(memory, setup);
    this.pace = setup.deterministic
      ? new QuantumPace(setup.seed, setup.node + setup.nodes * context)
      : new FreePace(this.mailbox);
  }

  // Time

  /** Waits for the machine to start. Loading the program is not part of the run. */
  start(): void {
    this.settle();
    this.clockNs = 0;
    this.started = true;
    this.caller.note({ kind: 'loaded' });
    this.unstall();
  }

  /** Carries on from where another of the node's contexts stopped. */
  takeOver(clockNs: number): void {
    this.settle();
    this.clockNs = clockNs;
    this.started = true;
    this.unstall();
  }

  nowNs(): number {
    this.settle();
    return this.clockNs;
  }

  spend(ns: number): void {
    this.clockNs += ns;
  }

  setClock(timeNs: number): void {
    this.settle();
    this.clockNs = timeNs;
  }

  catchUp(timeNs: number): void {
    this.clockNs = Math.max(this.nowNs(), timeNs);
  }

  /** Puts all the time that something takes under one heading, its misses included. */
  timed(heading: keyof typeof Spent, action: () => void): void {
    if (this.timing) return action();
    const beganNs = this.nowNs();
    this.timing = true;
    try {
      action();
    } finally {
      this.timing = false;
      this.memory.tally[Spent[heading]]! += this.nowNs() - beganNs;
    }
  }

  /** Records what a compiled program has done, which stands for so many safepoints of the quantum. */
  account(reads: number, writes: number, instructions: number, safepoints: number): void {
    this.reads += reads;
    this.writes += writes;
    this.clockNs += instructions * this.costs.instructionNs;
    this.settledLeft -= safepoints;
    this.left -= safepoints;
  }

  /** Private work counts against the quantum, as the loop that it stands for would. */
  compute(cycles: number): void {
    this.clockNs += cycles * this.costs.cycleNs;
    const used = Math.min(cycles, this.left + 1) | 0;
    this.settledLeft -= used;
    this.left -= used;
    if (this.left < this.floor[0]!) this.poll();
  }

  readonly poll = outOfLine((): void => {
    if (this.started && !this.caller.inHandler && this.pace.shouldYield()) this.yield();
    if (this.left < 0) this.renewQuantum();
  });

  // Accesses. A frame's address is good until the next safepoint or access.

  /** The slow path of an access that has been counted: a miss, or a hit that `Recency` wants to see. */
  complete(block: number, writing: boolean, span: number): number {
    const table = writing ? this.memory.writeTable : this.memory.readTable;
    const missed = table[block] === 0;
    this.settle();
    if (missed && this.isSequential(table, block)) this.fetchAhead(block, this.readAhead, writing);
    if (table[block] === 0) this.stall(writing ? Op.WriteMiss : Op.ReadMiss, writing, block, span);
    return this.recency.use(block, missed);
  }

  /** Counts `accesses` reads of one block, and returns the address of its frame. */
  read(block: number, accesses = 1, span = HEAD_OF_BLOCK): number {
    this.reads += accesses;
    return this.complete(block, false, span);
  }

  write(block: number, accesses = 1, span = HEAD_OF_BLOCK): number {
    this.writes += accesses;
    return this.complete(block, true, span);
  }

  /**
   * The miss of a test-and-set. It returns the word at `offset` if the protocol found that set, which
   * completes the access. Otherwise it returns zero, and the block may be written.
   */
  testRemotely(block: number, offset: number): number {
    this.stall(Op.TestAndSet, true, block, packSpan(offset, 4));
    const word = this.mailbox.failedOn;
    if (word === 0) this.recency.use(block, true);
    else this.writes++;
    return word;
  }

  fetchAhead(block: number, most: number, writing: boolean): void {
    const count = Math.min(most, this.endOfExtent(block) - block);
    if (count > 1)
      this.stall(writing ? Op.FetchAheadToWrite : Op.FetchAheadToRead, writing, block, count);
  }

  /** Returns once this node has lost one of the blocks, or at once if a word is not as expected. */
  sleep(watches: readonly Watch[], reason: WaitReason, patienceMs = Infinity): void {
    this.mailbox.prepareSleep(watches, reason, patienceMs);
    this.caller.call(Op.Sleep, watches[0]!.block, 0);
    this.unstall();
  }

  /** How many there have been in all. */
  accesses(): number {
    this.settle();
    return this.memory.tally[Count.reads]! + this.memory.tally[Count.writes]!;
  }

  private yield(): void {
    if (this.left < 0) this.nudge();
    this.caller.call(Op.Yield, 0, 0);
  }

  /** With every processor cost set to 0, a spin would hold a simulation at one instant for ever. */
  nudge(): void {
    this.instantQuanta = this.nowNs() === this.mailbox.timeNs ? this.instantQuanta + 1 : 0;
    if (this.instantQuanta > MOST_INSTANT_QUANTA) this.clockNs += NUDGE_NS;
  }

  /** Whether the program seems to be walking forwards: it has one of the few blocks before this. */
  private isSequential(table: Int32Array, block: number): boolean {
    for (let before = Math.max(0, block - this.readAhead); before < block; before++)
      if (table[before] !== 0) return true;
    return false;
  }

  /** Blocks that are fetched together reach the processor together, and so share one latency. */
  private stall(op: Op, writing: boolean, block: number, argument: number): void {
    const { tally } = this.memory;
    const beganNs = this.nowNs();
    const beganMs = wallMs();
    this.clockNs += this.costs.captureNs;
    this.caller.call(op, block, argument);
    const fetched = this.mailbox.argument;
    this.stalls++;
    if (!this.timing) tally[Spent.misses]! += this.clockNs - beganNs;
    tally[writing ? Count.writeMisses : Count.readMisses]! += fetched;
    recordLatency(tally, Histogram.wall, (wallMs() - beganMs) * 1e6, fetched);
    recordLatency(tally, Histogram.modelled, this.clockNs - beganNs, fetched);
    this.unstall();
  }

  /** The processor goes on after a wait, with a new quantum. */
  unstall(): void {
    this.pace.unstalled();
    this.renewQuantum();
  }

  private renewQuantum(): void {
    this.settle();
    this.left = this.settledLeft = this.pace.quantum();
  }

  private settle(): void {
    const { reads, writes } = this;
    const loops = this.settledLeft - this.left;
    this.reads = this.writes = 0;
    this.settledLeft = this.left;
    this.memory.tally[Count.reads]! += reads;
    this.memory.tally[Count.writes]! += writes;
    this.clockNs += (reads + writes) * this.costs.hitNs + loops * this.costs.loopNs;
  }
}
