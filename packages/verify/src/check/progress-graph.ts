import { IntList } from './int-list.ts';

/** The steps that start no new access. A machine must always be able to come to rest by these alone. */
export class ProgressGraph {
  private readonly targets = new IntList();
  private readonly ends = new IntList();
  private readonly atRest = new IntList();

  /** Adds an edge from the state that `finishState` will next close. */
  addEdge(target: number): void {
    this.targets.push(target);
  }

  /** States are finished in order. Says whether this one has no way forward at all. */
  finishState(atRest: boolean): boolean {
    const start = this.ends.values[this.ends.length - 1] ?? 0;
    if (atRest) this.atRest.push(this.ends.length);
    this.ends.push(this.targets.length);
    return !atRest && start === this.targets.length;
  }

  /**
   * The first state from which the machine can never come to rest, if there is one. States that
   * were found but not explored get the benefit of the doubt.
   */
  firstDoomed(): number | undefined {
    const explored = this.ends.length;
    const ends = this.ends.values;
    const targets = this.targets.values;
    const canRest = new Uint8Array(explored);
    for (const state of this.atRest.values.subarray(0, this.atRest.length)) canRest[state] = 1;
    // Sweeping to a fixed point needs no reversed copy of the graph, and takes few sweeps.
    for (let changed = true; changed;) {
      changed = false;
      for (let state = explored - 1; state >= 0; state--) {
        for (let edge = ends[state - 1] ?? 0; !canRest[state] && edge < ends[state]!; edge++) {
          if (canRest[targets[edge]!] === 0) continue;
          canRest[state] = 1;
          changed = true;
        }
      }
    }
    const doomed = canRest.indexOf(0);
    return doomed < 0 ? undefined : doomed;
  }
}
