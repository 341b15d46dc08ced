/**
 * Finds the deadlock of a C program whose nodes cannot all sleep.
 *
 * A node with no thread to run sleeps on one bell for each thread. If its cache cannot hold all those
 * blocks, it fetches them in turn for ever, and the machine never comes to rest. A **vigil** is a run
 * of attempts to sleep on the same bells at the same counts. Bells only count up, so no thread has run
 * during one, and between two attempts the node has looked at every bell in vain.
 */
import type { WaitingThread, Watch } from '@floe/processor';
import type { NodeStatus, Vigil } from './node-status.ts';

/** A node's side: numbers its vigils, and counts the attempts of each. */
export class VigilLog {
  latest: Vigil | undefined;
  private watches: readonly Watch[] = [];
  private vigils = 0;

  /** A sleep that will end by itself begins no vigil. */
  attempt(watches: readonly Watch[], patienceMs: number, threads: () => WaitingThread[]): void {
    const before = this.watches;
    const isAsBefore = ({ block, word }: Watch, at: number) =>
      block === before[at]!.block && word === before[at]!.word;
    this.watches = watches;
    if (patienceMs !== Infinity) this.latest = undefined;
    else if (this.latest && watches.length === before.length && watches.every(isAsBefore))
      this.latest = { ...this.latest, attempts: this.latest.attempts + 1 };
    else this.latest = { number: ++this.vigils, attempts: 1, threads: threads() };
  }
}

/**
 * The supervisor's side. Suppose that every node has kept one vigil since a first round of statuses,
 * and has gone on with it after a second. Then no thread was running as the first round ended, and
 * none could be woken afterwards. This needs memory in which a finished write is seen by every read.
 */
export class VigilWatch {
  /** The first two rounds of the present vigils. */
  private rounds: (readonly Vigil[])[] = [];

  /** If the program is deadlocked, gives the statuses as they would be if every node could sleep. */
  review(statuses: readonly NodeStatus[]): NodeStatus[] | undefined {
    const vigils = statuses.flatMap(({ vigil }) => vigil ?? []);
    const isWhole = vigils.length === statuses.length;
    if (!isWhole || this.rounds[0]?.some(({ number }, node) => number !== vigils[node]!.number))
      this.rounds = [];
    const second = this.rounds[1];
    if (!second) return void (isWhole && this.rounds.push(vigils));

    // The first attempt after the second round may have ended a look that began before the first.
    const hasGoneOn = ({ activity }: NodeStatus, node: number) =>
      activity.kind === 'threads-asleep' || vigils[node]!.attempts >= second[node]!.attempts + 2;
    if (!statuses.every(hasGoneOn)) return undefined;
    return statuses.map((status, node) => ({
      ...status,
      activity: { kind: 'threads-asleep', threads: vigils[node]!.threads },
    }));
  }
}
