import { AttractionMemory, permits, type PlacedLine, type Need } from '../attraction-memory.ts';
import type { Mask } from '../columns.ts';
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
type OwnLine = PlacedLine<MemoryState>;

export type SavedLine = Pick<OwnLine, 'block' | 'way' | 'state'> & {
  data: Uint8Array | undefined;
};

/** Where a block could go, best first. These are also DICE's priorities, which an Answ gives. */
export const Room = { ownFrame: 1, freeFrame: 2, copyToDrop: 3, none: 4 } as const;

const isTransient = (state: MemoryState) => state !== 'Inv' && permissionIn[state] === 'none';
export const isReserved = (state: MemoryState): boolean =>
  state === 'InvWShar' || state === 'InvWExcl';

/** A node's own frames, and the driver of their table. */
export class Memory {
  /** The line that awaits an event. A processor has one operation at a time, so there is one at most. */
  pending: OwnLine | undefined;
  private readonly tags: AttractionMemory<MemoryState>;

  constructor(
    private readonly host: Host,
    private readonly table: MemoryTable,
    saved: readonly SavedLine[] = [],
  ) {
    this.tags = new AttractionMemory(host);
    for (const { block, way, state, data } of saved) {
      const line = this.tags.insert(block, 'Inv', way);
      if (data) host.frames.bytes(line.frame).set(data);
      this.enter(line, state);
    }
  }

  stateOf(block: number): MemoryState {
    return this.tags.find(block)?.state ?? 'Inv';
  }

  wayOf(block: number): number | undefined {
    return this.tags.find(block)?.way;
  }

  allows(block: number, need: Need): boolean {
    return permits(permissionIn[this.stateOf(block)], need);
  }

  /** The blocks of `block`'s set in this state and these ways, or just those that are condemned. */
  neighbours(block: number, state: MemoryState, mask?: Mask): number[] {
    const lines = this.tags.victims(block, [state], mask).sort((a, b) => a.way - b.way);
    const condemned = lines.filter((line) => this.host.columns?.isCondemned(line));
    return (condemned.length > 0 ? condemned : lines).map((line) => line.block);
  }

  roomFor(block: number, mask?: Mask): number {
    if (this.tags.find(block)) return Room.ownFrame;
    if (this.tags.hasRoomFor(block, mask)) return Room.freeFrame;
    return this.neighbours(block, 'Shared', mask).length > 0 ? Room.copyToDrop : Room.none;
  }

  /** Drops a copy if need be. It never evicts a master, so evictions cannot form a chain. */
  makeRoom(block: number, occasion: Occasion, mask?: Mask): boolean {
    const room = this.roomFor(block, mask);
    if (room === Room.copyToDrop)
      this.fire(this.host.draw(this.neighbours(block, 'Shared', mask)), 'Drop', occasion);
    return room !== Room.none;
  }

  /** Says whether the event was taken, as opposed to parked. */
  fire(block: number, event: MemoryEvent, occasion: Occasion): boolean {
    const { host } = this;
    let line = this.tags.find(block);
    const frame = () => {
      line ??= this.tags.insert(
        block,
        'Inv',
        occasion.exchange?.way ?? host.draw(this.bestWays(block)),
      );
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
    return [...this.tags.lines()].flatMap(({ block, state }) => (isReserved(state) ? [] : block));
  }

  save(): SavedLine[] {
    const lines = [...this.tags.lines()].map(({ block, way, state, frame }) => ({
      block,
      way,
      state,
      data: isReserved(state) ? undefined : this.host.frames.bytes(frame).slice(),
    }));
    return lines.sort((a, b) => a.block - b.block);
  }

  private bestWays(block: number): number[] {
    const own = this.tags.freeWays(block, this.host.columns?.maskFor(block));
    return own.length > 0 ? own : this.tags.freeWays(block);
  }

  private enter(line: OwnLine, state: MemoryState): void {
    const { frames } = this.host;
    if (isTransient(state)) this.pending = line;
    else if (this.pending === line) this.pending = undefined;
    line.state = state;
    frames.protect(line.block, line.frame, permissionIn[state]);
    if (state === 'Inv') this.tags.remove(line);
  }
}
