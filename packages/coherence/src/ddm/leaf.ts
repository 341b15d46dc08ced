import { AttractionMemory, type PlacedLine } from '../attraction-memory.ts';
import type { Message } from '../message.ts';
import type { Demand, Host } from '../protocol.ts';
import { runCell } from '../table.ts';
import type { Design } from './design.ts';
import { permissionIn, type LeafContext, type LeafState } from './leaf-table.ts';
import type { Links } from './links.ts';
import { MUST_GO, type Command } from './messages.ts';

export interface SavedLeaf {
  processor: 'running' | 'stalled' | 'served';
  lines: { block: number; state: LeafState; data: Uint8Array }[];
}

/** A node's frames. It reports each miss to its controller, and carries out the commands that come. */
export class Leaf {
  private readonly tags: AttractionMemory<LeafState>;
  private processor: SavedLeaf['processor'];

  constructor(
    private readonly host: Host,
    private readonly design: Design,
    private readonly links: Links,
    saved?: SavedLeaf,
  ) {
    this.tags = new AttractionMemory(host);
    this.processor = saved?.processor ?? 'running';
    for (const { block, state, data } of saved?.lines ?? []) {
      const line = this.tags.insert(block, state);
      host.frames.bytes(line.frame).set(data);
      this.enter(line, state);
    }
  }

  get satisfied(): boolean {
    return this.processor === 'served';
  }

  request({ kind, block, need }: Demand): void {
    this.processor = kind === 'access' ? 'stalled' : 'served';
    if (kind !== 'access') return;
    const cargo = { block, requester: this.host.node };
    this.links.fromLeaf(need === 'read' ? 'ReadMiss' : 'WriteMiss', cargo, this.leastUsed(block));
  }

  release(): void {
    this.processor = 'running';
  }

  obey({ kind, block, requester, data }: Message<Command>): void {
    const { host, design } = this;
    let line = this.tags.find(block);
    const context: LeafContext = {
      strict: design.strict,
      data,
      frame: () => host.frames.bytes((line ??= this.tags.insert(block, 'Invalid')).frame),
      reply: (reply, value) => this.links.fromLeaf(reply, { block, requester, data: value }),
      proceed: () => (this.processor = 'served'),
    };
    const subject = line ?? { block, state: 'Invalid' };
    const next = runCell(design.tables.leaf, subject, kind, context, host.observe)!;
    if (line) this.enter(line, next);
  }

  copies(): number[] {
    return [...this.tags.lines()].map(({ block }) => block);
  }

  save(): SavedLeaf {
    const lines = [...this.tags.lines()].map(({ block, state, frame }) => ({
      block,
      state,
      data: this.host.frames.bytes(frame).slice(),
    }));
    return { processor: this.processor, lines: lines.sort((a, b) => a.block - b.block) };
  }

  /** The controller picks the victim, but only the leaf knows its columns and what has been used. */
  private leastUsed(block: number): number[] {
    const mask = this.host.columns?.maskFor(block);
    if (this.host.geometry.ways === 1 || this.tags.hasRoomFor(block, mask)) return [];
    const victims = (['Shared', 'Exclusive'] as const).flatMap(
      (state) => this.tags.victims(block, [state], mask)[0]?.block ?? [],
    );
    return mask ? [MUST_GO, victims[0]!] : victims;
  }

  private enter(line: PlacedLine<LeafState>, state: LeafState): void {
    line.state = state;
    this.host.frames.protect(line.block, line.frame, permissionIn[state]);
    if (state === 'Invalid') this.tags.remove(line);
  }
}
