import type { Host } from '../protocol.ts';
import { runCell } from '../table.ts';
import { Cache } from './cache.ts';
import { MOST_CELLS, type Contents } from './cells.ts';
import type { MmuEvent, MmuState, MmuStep, MmuTable } from './mmu-table.ts';

export interface SavedMmu {
  queued: number[];
  defined: [cell: number, Contents][];
}

export const ascending = (cells: Iterable<number>): number[] => [...cells].sort((a, b) => a - b);

/** A processor's side of the memory. It asks once for a cell, however many of its reads wait. */
export class Mmu {
  readonly cache: Cache;

  constructor(
    private readonly host: Host,
    private readonly table: MmuTable,
    private readonly complete: MmuStep['complete'],
    saved?: SavedMmu,
  ) {
    this.cache = new Cache(host);
    for (const cell of saved?.queued ?? []) this.cache.queued.set(cell, 1);
    for (const [cell, contents] of saved?.defined ?? []) this.cache.define(cell, contents);
  }

  stateOf(cell: number): MmuState {
    if (this.cache.has(cell)) return 'Defined';
    return this.cache.queued.has(cell) ? 'Queue' : 'Absent';
  }

  read(cell: number): void {
    this.run(cell, 'Read');
  }

  write(cell: number, contents: Contents): void {
    const noSlot = this.stateOf(cell) === 'Absent' && this.cache.isClogged;
    this.run(cell, noSlot || cell >= MOST_CELLS ? 'WriteAround' : 'Write', contents);
  }

  reply(cell: number, contents: Contents): void {
    this.run(cell, cell >= MOST_CELLS ? 'ReplyAround' : 'Reply', contents);
  }

  save(): SavedMmu {
    const { cache } = this;
    return {
      queued: ascending(cache.queued.keys()),
      defined: ascending(cache.cells()).map((cell) => [cell, cache.contentsOf(cell)]),
    };
  }

  private run(cell: number, event: MmuEvent, contents?: Contents): void {
    const { host, cache, complete } = this;
    const line = { block: cell, state: this.stateOf(cell) };
    const step = { host, cache, cell, contents, complete };
    if (runCell(this.table, line, event, step, host.observe) !== 'Queue') cache.queued.delete(cell);
  }
}
