/** Draws the circumstances of each run. Every node draws the same, from the seed. */
import { Random } from '@floe/processor';
import type { Code } from '../litmus-test.ts';
import { RING_BLOCKS, type Plan } from './plan.ts';

const BATCH_TRIALS = 128;
const BATCH_TICKS = 2000;
/** Keeps a node's report well within what one print carries whole. */
const BATCH_SIGHTINGS = 4096;
/** With no gap, accesses race inside the protocol. With the widest, they happen in the order drawn. */
const GAP_TICKS = [0, 0.25, 0.5, 1, 2];
/** A contended miss takes longer than a tick. */
const ACCESS_TICKS = 1.5;

/** Where one location lives in one trial, and the nodes that handle it outside the race. */
export interface Placement {
  variable: number;
  block: number;
  /** Writes the initial value. Null leaves the block as no node has ever touched it. */
  writer: number | null;
  /** Hold copies when the race begins. */
  sharers: number[];
  /** Reads the final value. */
  reader: number;
}

/** One run of one test. */
export interface Trial {
  code: Code;
  placements: Placement[];
  /** The node of each thread. */
  nodes: number[];
  /** For each thread, the earliest start of each instruction, in ticks since the batch began. */
  starts: number[][];
}

/** Trials that have blocks of their own, and so need no barrier between them. */
export interface Batch {
  first: number;
  trials: Trial[];
  ticks: number;
}

export function* batchesOf({ tests, runs, seed }: Plan, nodes: number): Generator<Batch> {
  const draw = new Draw(new Random(seed, 'litmus'), nodes);
  const total = tests.length * runs;
  for (let next = 0; next < total;) {
    const batch: Batch = { first: next, trials: [], ticks: 0 };
    // One batch is set up while the last is still being read, so two must fit in the ring.
    const lastBlock = draw.blocksUsed + RING_BLOCKS / 4;
    let sightings = 0;
    const isFull = () =>
      batch.trials.length === BATCH_TRIALS ||
      batch.ticks > BATCH_TICKS ||
      sightings > BATCH_SIGHTINGS ||
      draw.blocksUsed > lastBlock;
    while (next < total && !isFull()) {
      const code = tests[Math.floor(next++ / runs)]!;
      draw.addTrial(batch, code);
      sightings += code.observed.length;
    }
    yield batch;
  }
}

class Draw {
  blocksUsed = 0;
  private readonly nodes: number[];

  constructor(
    private readonly random: Random,
    nodes: number,
  ) {
    this.nodes = Array.from({ length: nodes }, (_, node) => node);
  }

  addTrial(batch: Batch, code: Code): void {
    const { threads, variables } = code;
    const nodes = this.shuffled(this.nodes).slice(0, threads.length);
    const placements = variables.flatMap(({ thread, initial }, variable) =>
      thread === null ? [this.place(variable, initial, nodes)] : [],
    );

    const steps = this.shuffled(threads.map((own, thread) => own.map(() => thread))).flat();
    // A stale copy shows best when one thread follows another, which a shuffle seldom gives.
    const interleaving = this.random.below(4) === 0 ? steps : this.shuffled(steps);
    const gap = this.random.pick(GAP_TICKS);
    const starts = threads.map((): number[] => []);
    const ends = threads.map(() => batch.ticks);
    interleaving.forEach((thread, step) => {
      const start = batch.ticks + gap * (step + this.random.fraction() / 2);
      starts[thread]!.push(start);
      ends[thread] = Math.max(ends[thread]!, start) + ACCESS_TICKS;
    });
    batch.ticks = Math.max(...ends);
    batch.trials.push({ code, placements, nodes, starts });
  }

  private place(variable: number, initial: number, racers: number[]): Placement {
    const { random, nodes } = this;
    // A block's number decides its home.
    this.blocksUsed += 1 + random.below(Math.min(nodes.length, 64));
    const untouched = this.blocksUsed < RING_BLOCKS && initial === 0 && random.below(4) === 0;
    const sharing = random.pick([0, 0.5, 1]);
    const candidates = new Set([...racers, random.pick(nodes)]);
    return {
      variable,
      block: this.blocksUsed % RING_BLOCKS,
      writer: untouched ? null : random.pick(nodes),
      sharers: [...candidates].filter(() => random.fraction() < sharing),
      reader: random.pick(nodes),
    };
  }

  private shuffled<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.map(() => left.splice(this.random.below(left.length), 1)[0]!);
  }
}
