import { fileURLToPath } from 'node:url';
import { formatCount, InputError, type Config } from '@floe/machine';
import { stateOf, type State } from './litmus-test.ts';
import { outcomeOf, type Outcome } from './outcome.ts';
import { BLOCK_BYTES, RING_BLOCKS, type BatchReport, type Plan } from './program/plan.ts';
import type { LoadedTest } from './suite.ts';

/** The build puts the program in a file of its own, which runs as a user's would. */
export const PROGRAM_FILE = fileURLToPath(new URL('./litmus.js', import.meta.url));

/** A machine for these tests. Each node can hold every block, so none is ever replaced. */
export function machineFor(tests: readonly LoadedTest[], nodes: number | undefined) {
  const widest = tests.reduce((a, b) => (b.threads.length > a.threads.length ? b : a));
  const threads = widest.threads.length;
  if (nodes !== undefined && nodes < threads) {
    throw new InputError(
      `--nodes: ${widest.file} has ${formatCount(threads, 'thread')}, and each needs a node`,
    );
  }
  return {
    nodes: nodes ?? Math.max(4, threads),
    blockSize: BLOCK_BYTES,
    amSize: 2 * RING_BLOCKS * BLOCK_BYTES,
  };
}

/** One job's worth of tests: tells the program what to run, and counts the states that it prints. */
export class Campaign {
  /** How many trials every node has reported on. */
  finished = 0;
  private readonly counts: Map<State, number>[];
  private readonly pending = new Map<number, BatchReport[]>();

  constructor(
    private readonly tests: readonly LoadedTest[],
    private readonly runs: number,
    private readonly config: Config,
  ) {
    this.counts = tests.map(() => new Map<State, number>());
  }

  /** The value of the program's parameter `plan`. */
  plan(): string {
    const { engine, seed, costs } = this.config;
    const plan: Plan = {
      tests: this.tests.map(({ variables, threads, observed }) => ({
        variables,
        threads,
        observed,
      })),
      runs: this.runs,
      seed,
      cycleNs: engine === 'sim' ? costs.cycle : null,
    };
    return JSON.stringify(plan);
  }

  /** Takes one print of the program, which is one node's report on one batch. */
  hear(text: string): void {
    const report = JSON.parse(text) as BatchReport;
    const reports = [...(this.pending.get(report.first) ?? []), report];
    this.pending.set(report.first, reports);
    if (reports.length < this.config.nodes) return;
    this.pending.delete(report.first);

    const finals = Array.from({ length: report.trials }, (): number[] => []);
    for (const [trial, position, value] of reports.flatMap(({ sightings }) => sightings)) {
      finals[trial]![position] = value;
    }
    finals.forEach((values, trial) => {
      const counts = this.counts[Math.floor((report.first + trial) / this.runs)]!;
      const state = stateOf(values);
      counts.set(state, (counts.get(state) ?? 0) + 1);
    });
    this.finished += report.trials;
  }

  /** What has been seen so far. */
  outcomes(): Outcome[] {
    return this.tests.map((test, index) => outcomeOf(test, this.counts[index]!));
  }
}
