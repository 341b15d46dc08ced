/**
 * Locks and barriers, as algorithms on write-once memory. Every hand-over takes a fresh cell from
 * beyond the layout, whose home is the node that writes it.
 */
import type { Region } from '../layout.ts';
import type { Lock } from '../public.ts';
import type { ThreadSetup } from '../setup.ts';
import { Count } from '../tally.ts';
import type { Core } from '../thread/core.ts';
import type { Synchronisation } from '../thread/synchronisation.ts';
import type { Synchronising } from './calls.ts';

const FAN_IN = 4;
/** Of barriers, and of one node's acquisitions. Nothing is reused, and cells have 31-bit numbers. */
const MOST_USES = 2 ** 21;

export class CellSynchronisation implements Synchronisation {
  private readonly firstCell: number;
  private barriers = 0;
  private acquisitions = 0;

  constructor(
    private readonly core: Core,
    private readonly setup: ThreadSetup,
    firstUncachedCell: number,
  ) {
    this.firstCell = Math.ceil(firstUncachedCell / setup.nodes) * setup.nodes;
  }

  /**
   * A queue lock, after Craig, and Magnusson, Landin and Hagersten. The lock is a word that names the
   * cell which the last comer will write when it releases. Each comer swaps in a cell of its own.
   */
  lock({ firstBlock: location, name }: Region): Lock {
    const { core } = this;
    let release = 0;
    return {
      acquire: () =>
        core.timed('locks', () => {
          const word = this.cellOf(this.setup.node, 'locks', ++this.acquisitions);
          const ahead = core.caller.ask<number>('cells', { kind: 'swap', location, word });
          if (ahead !== 0) this.awaitAll([ahead], { lock: location });
          release = word;
          core.memory.tally[Count.lockAcquisitions]!++;
          core.heldLocks.add(location);
          // Any miss may now last for ever, and the diagnosis must say who has the lock.
          core.mailbox.listHeldLocks(core.heldLocks);
        }),
      release: () =>
        core.timed('locks', () => {
          if (!core.heldLocks.delete(location))
            throw new Error(`lock "${name}" is not held by this node`);
          this.signal(release);
        }),
    };
  }

  /** A combining tree. A node writes its cell once its children have, and all wait for the root's. */
  barrier(): void {
    const { core } = this;
    const { node, nodes, watchedBarriers } = this.setup;
    const number = ++this.barriers;
    const cellOf = (writer: number) => this.cellOf(writer, 'barriers', number);
    core.memory.tally[Count.barriers]!++;

    const children = Array.from({ length: FAN_IN }, (_, at) => FAN_IN * node + 1 + at);
    this.awaitAll(children.filter((child) => child < nodes).map(cellOf), { barrier: number });
    if (node === 0 && watchedBarriers.includes(number))
      core.caller.note({ kind: 'barrier', number });
    this.signal(cellOf(node));
    if (node !== 0) this.awaitAll([cellOf(0)], { barrier: number });
  }

  private cellOf(writer: number, use: 'locks' | 'barriers', serial: number): number {
    if (serial > MOST_USES) {
      throw new RangeError(
        `write-once memory has run out of cells for ${use}: a node may use ${MOST_USES} in a run`,
      );
    }
    return this.firstCell + (2 * serial + Number(use === 'locks')) * this.setup.nodes + writer;
  }

  private signal(cell: number): void {
    this.core.caller.ask('cells', { kind: 'write', first: cell, values: [1] });
  }

  /** With no global clock, the reads must be put after the latest write. */
  private awaitAll(cells: number[], reason: Synchronising): void {
    if (cells.length === 0) return;
    const { core } = this;
    const beganNs = core.nowNs();
    const latestNs = core.caller.ask<number>('cells', { kind: 'all', cells, reason });
    if (!this.setup.deterministic) core.spend(Math.max(0, latestNs - beganNs));
  }
}
