import { permits, type Line, type Need } from '../attraction-memory.ts';
import { setOf } from '../geometry.ts';
import type { Host } from '../protocol.ts';
import { runCell } from '../table.ts';
import type { Occasion } from './memory-actions.ts';
import {
  permissionIn,
  type MemoryEvent,
  type MemoryState,
  type MemoryTable,
} from './memory-table.ts';

/** Events name a frame by its place in its set. */
type PlacedLine = Line<MemoryState> & { readonly way: number };

export type SavedLine = Omit<PlacedLine, 'frame'> & { data: Uint8Array | undefined };

/** Where a block could go, best first. These are also DICE's priorities, which an Answ gives. */
export const Room = { ownFrame: 1, freeFrame: 2, copyToDrop: 3, none: 4 } as const;

const isTransient = (state: MemoryState) => state !== 'Inv' && permissionIn[state] === 'none';
export const isReserved = (state: MemoryState): boolean =>
  state === 'InvWShar' || state === 'InvWExcl';

/** A node's own frames, and the driver of their table. It keeps nothing for a set never used. */
export class Memory {
  /** The line that awaits an event. A processor has one operation at a time, so there is one at most. */
  pending: PlacedLine | undefined;
  private readonly byBlock = new Map<number, PlacedLine>();
  private readonly bySet = new Map<number, (PlacedLine | undefined)[]>();

  constructor(
    private readonly host: Host,
    private readonly table: MemoryTable,
    saved: readonly SavedLine[] = [],
  ) {
    for (const { block, way, state, data } of saved) {
      const line = this.insert(block, way);
      if (data) host.frames.bytes(line.frame).set(data);
      this.enter(line, state);
    }
  }

  stateOf(block: number): MemoryState {
    return this.byBlock.get(block)?.state ?? 'Inv';
  }

  wayOf(block: number): number | undefined {
    return this.byBlock.get(block)?.way;
  }

  allows(block: number, need: Need): boolean {
    return permits(permissionIn[this.stateOf(block)], need);
  }

  /** The blocks that are in this state, in `block`'s set. */
  neighbours(block: number, state: MemoryState): number[] {
    return this.setFor(block).flatMap((line) => (line?.state === state ? line.block : []));
  }

  roomFor(block: number): number {
    if (this.byBlock.has(block)) return Room.ownFrame;
    if (this.freeWays(block).length > 0) return Room.freeFrame;
    return this.neighbours(block, 'Shared').length > 0 ? Room.copyToDrop : Room.none;
  }

  /** Drops a copy if need be. It never evicts a master, so evictions cannot form a chain. */
  makeRoom(block: number, occasion: Occasion): boolean {
    const room = this.roomFor(block);
    if (room === Room.copyToDrop)
      this.fire(this.host.draw(this.neighbours(block, 'Shared')), 'Drop', occasion);
    return room !== Room.none;
  }

  /** Says whether the event was taken, as opposed to parked. */
  fire(block: number, event: MemoryEvent, occasion: Occasion): boolean {
    const { host } = this;
    let line = this.byBlock.get(block);
    const frame = () => {
      line ??= this.insert(block, occasion.exchange?.way ?? host.draw(this.freeWays(block)));
      return { way: line.way, bytes: host.frames.bytes(line.frame) };
    };
    const subject = line ?? { block, state: 'Inv' as const };
    const next = runCell(
      this.table,
      subject,
      event,
      { host, block, occasion, frame },
      host.observe,
    );
    if (next && line && next !== line.state) this.enter(line, next);
    return next !== undefined;
  }

  copies(): number[] {
    return [...this.byBlock.values()].flatMap(({ block, state }) =>
      isReserved(state) ? [] : block,
    );
  }

  save(): SavedLine[] {
    const lines = [...this.byBlock.values()].map(({ block, way, state, frame }) => ({
      block,
      way,
      state,
      data: isReserved(state) ? undefined : this.host.frames.bytes(frame).slice(),
    }));
    return lines.sort((a, b) => a.block - b.block);
  }

  private setFor(block: number): (PlacedLine | undefined)[] {
    return this.bySet.get(setOf(block, this.host.geometry)) ?? [];
  }

  private freeWays(block: number): number[] {
    const set = this.setFor(block);
    const free = [];
    for (let way = 0; way < this.host.geometry.ways; way++) if (!set[way]) free.push(way);
    return free;
  }

  private insert(block: number, way: number): PlacedLine {
    const line: PlacedLine = { block, way, frame: this.host.frames.allocate(block), state: 'Inv' };
    const set = this.setFor(block);
    set[way] = line;
    this.bySet.set(setOf(block, this.host.geometry), set);
    this.byBlock.set(block, line);
    return line;
  }

  private enter(line: PlacedLine, state: MemoryState): void {
    const { frames } = this.host;
    if (isTransient(state)) this.pending = line;
    else if (this.pending === line) this.pending = undefined;
    line.state = state;
    frames.protect(line.block, line.frame, permissionIn[state]);
    if (state !== 'Inv') return;
    this.setFor(line.block)[line.way] = undefined;
    this.byBlock.delete(line.block);
    frames.free(line.frame);
  }
}
