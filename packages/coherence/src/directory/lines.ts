import { permits, type Line as Tagged, type Need } from '../attraction-memory.ts';
import type { Host } from '../protocol.ts';
import { replay, runCell } from '../table.ts';
import { permissionIn, type LineEvent, type LineState, type LineTable } from './line-table.ts';
import type { LineMessage } from './messages.ts';

export type Line = Tagged<LineState>;

export interface SavedLine {
  block: number;
  state: LineState;
  data: Uint8Array | undefined;
  parked: LineMessage[];
}

export interface LineParts {
  host: Host;
  table: LineTable;
  homeOf(block: number): number;
  /** Whether the line has come for an access that has yet to use it. */
  isInUse(block: number): boolean;
  /** Told of each change of state. An invalid line then loses its frame. */
  changed(line: Line): void;
}

const MISS: Readonly<Record<Need, LineEvent>> = { read: 'Read', write: 'Write' };

export const holdsData = (state: LineState): boolean => permissionIn[state] !== 'none';
const isTransient = (state: LineState) => state !== 'Invalid' && !holdsData(state);

/** Drives the line table, for every line that a node has. Where they may be kept is for its site to say. */
export class Lines {
  /** The lines that wait for their homes. */
  outstanding = 0;
  private readonly byBlock = new Map<number, Line>();
  private readonly parked = new Map<number, LineMessage[]>();

  constructor(private readonly parts: LineParts) {}

  get holdsInvalidation(): boolean {
    for (const messages of this.parked.values())
      if (messages.some(({ kind }) => kind === 'Invalidate')) return true;
    return false;
  }

  find(block: number): Line | undefined {
    return this.byBlock.get(block);
  }

  allows(block: number, need: Need): boolean {
    return permits(permissionIn[this.find(block)?.state ?? 'Invalid'], need);
  }

  miss(block: number, need: Need): void {
    this.fire(block, MISS[need], this.parts.host.node);
  }

  /** A shared line goes at once, and a modified one when its home has it. */
  replace({ block }: Line): void {
    this.fire(block, 'Replace', this.parts.host.node);
  }

  receive(message: LineMessage): void {
    const { block } = message;
    if (this.handle(message)) this.replayParked(block);
    else this.parked.set(block, [...(this.parked.get(block) ?? []), message]);
  }

  replayParked(block: number): void {
    const parked = this.parked.get(block);
    if (!parked) return;
    replay(parked, (message) => this.handle(message));
    if (parked.length === 0) this.parked.delete(block);
  }

  unfinished(): string[] {
    return [...this.byBlock.values()]
      .filter(({ state }) => isTransient(state))
      .map(({ block, state }) => `block ${block} is in state ${state}`);
  }

  copies(): number[] {
    return [...this.byBlock.values()].flatMap(({ block, state }) =>
      holdsData(state) ? block : [],
    );
  }

  save(): SavedLine[] {
    return [...this.byBlock.values()]
      .map(({ block, state, frame }) => ({
        block,
        state,
        data: holdsData(state) ? this.parts.host.frames.bytes(frame).slice() : undefined,
        parked: [...(this.parked.get(block) ?? [])],
      }))
      .sort((a, b) => a.block - b.block);
  }

  restore(saved: readonly SavedLine[]): void {
    for (const { block, state, data, parked } of saved) {
      const line = this.insert(block);
      if (data) this.parts.host.frames.bytes(line.frame).set(data);
      if (parked.length > 0) this.parked.set(block, [...parked]);
      this.enter(line, state);
    }
  }

  /** The access that brought a line uses it before anyone takes it away, or writers livelock. */
  private handle({ kind, block, requester, data }: LineMessage): boolean {
    return !this.parts.isInUse(block) && this.fire(block, kind, requester, data);
  }

  /** Says whether the event was taken, as opposed to parked. */
  private fire(block: number, event: LineEvent, requester: number, data?: Uint8Array): boolean {
    const { host, table } = this.parts;
    let line = this.find(block);
    const frame = () => host.frames.bytes((line ??= this.insert(block)).frame);
    const context = { host, block, home: this.parts.homeOf(block), requester, data, frame };
    const next = runCell(table, line ?? { block, state: 'Invalid' }, event, context, host.observe);
    if (next && line) this.enter(line, next);
    return next !== undefined;
  }

  private insert(block: number): Line {
    const line: Line = { block, frame: this.parts.host.frames.allocate(block), state: 'Invalid' };
    this.byBlock.set(block, line);
    return line;
  }

  private enter(line: Line, state: LineState): void {
    this.outstanding += Number(isTransient(state)) - Number(isTransient(line.state));
    line.state = state;
    this.parts.changed(line);
    if (state !== 'Invalid') return;
    this.byBlock.delete(line.block);
    this.parts.host.frames.free(line.frame);
  }
}
