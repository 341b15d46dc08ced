import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import { ProtocolError } from '../table.ts';
import { decode, homeOfCell, MOST_CELLS, type CellPort, type Contents } from './cells.ts';
import type { CellMessage } from './messages.ts';
import type { MmuTable } from './mmu-table.ts';
import { ascending, Mmu, type SavedMmu } from './mmu.ts';
import type { MuTable } from './mu-table.ts';
import { Mu, type SavedMu } from './mu.ts';

export interface Tables {
  mmu: MmuTable;
  mu: MuTable;
}

export interface Saved {
  mmu: SavedMmu;
  mu: SavedMu;
  wanted: number[];
  /** What would end the processor's wait, if it waits. */
  awaits: 'any' | 'all' | 'swap' | null;
}

const run = (first: number, count: number) => Array.from({ length: count }, (_, at) => first + at);

/** A node is an MMU for its own processor, and the memory unit of some cells. */
export class WriteOnceController implements Controller<Saved>, CellPort {
  readonly cells: CellPort = this;
  /** No node ever waits for another's processor to finish with a line. */
  readonly holdsBack = false;
  readonly wanted: Set<number>;
  readonly arrived = new Map<number, Contents>();
  swapped = 0;
  private awaits: Saved['awaits'];
  private readonly mmu: Mmu;
  private readonly mu: Mu;

  constructor(
    private readonly host: Host,
    tables: Tables,
    saved?: Saved,
  ) {
    this.mmu = new Mmu(host, tables.mmu, this.complete, saved?.mmu);
    this.mu = new Mu(host, tables.mu, saved?.mu);
    this.wanted = new Set(saved?.wanted);
    this.awaits = saved?.awaits ?? null;
  }

  get satisfied(): boolean {
    return this.wanted.size === 0;
  }

  /** A fetch ahead is no mere hint here: it is a bulk read, and waits for every write. */
  request(demand: Demand): number {
    if (demand.need === 'write') throw new ProtocolError('no cell is ever mapped for writing');
    const cells = run(demand.block, demand.kind === 'access' ? 1 : demand.count);
    const missing = cells.filter((cell) => !this.mmu.cache.has(cell));
    this.waitFor(missing, 'all');
    return missing.length;
  }

  release(): void {}

  prefetch(first: number, count: number): void {
    const missing = run(first, count).filter((cell) => !this.mmu.cache.has(cell));
    this.inTurn(missing, (cell) => this.mmu.read(cell));
  }

  write(first: number, values: ArrayLike<number>, stampNs: number): void {
    const writer = this.host.node;
    this.inTurn(run(first, values.length), (cell) =>
      this.mmu.write(cell, { value: values[cell - first]!, stampNs, writer }),
    );
  }

  waitFor(cells: readonly number[], quorum: 'any' | 'all'): void {
    this.arrived.clear();
    for (const cell of cells) this.wanted.add(cell);
    this.awaits = cells.length > 0 ? quorum : null;
    this.inTurn(cells, (cell) => this.mmu.read(cell));
  }

  swap(location: number, word: number): void {
    const { host } = this;
    this.wanted.add(location);
    this.awaits = 'swap';
    host.counters.swaps!++;
    host.send({
      kind: 'Swap',
      source: host.node,
      destination: homeOfCell(location, host.geometry.nodes),
      block: location,
      requester: host.node,
      fields: [word],
    });
  }

  awaitedBy(cell: number): readonly number[] {
    return this.mu.readers.get(cell) ?? [];
  }

  /** A reply fills a frame, and may take it from another cell. */
  disturbsProcessor(kind: string): boolean {
    return kind === 'Reply';
  }

  receive(received: Message): void {
    const message = received as CellMessage;
    switch (message.kind) {
      case 'Read':
      case 'Write':
        return this.mu.receive(message.kind, message);
      case 'Swap':
        return this.mu.swap(message);
      case 'Reply':
        return this.mmu.reply(message.block, decode(message.data!, message.fields![0]!));
      case 'Swapped':
        this.swapped = message.fields![0]!;
        return this.endWait();
    }
  }

  displace(): void {
    const { cache } = this.mmu;
    cache.drop(this.host.choose(ascending(cache.cells())));
  }

  unfinished(): string[] {
    return [...this.wanted].map((cell) => `the processor waits for cell ${cell}`);
  }

  copies(): number[] {
    const homed = [...this.mu.values.keys()].filter((cell) => cell < MOST_CELLS);
    return [...new Set([...homed, ...this.mmu.cache.cells()])];
  }

  save(): Saved {
    const { mmu, mu, wanted, awaits } = this;
    return { mmu: mmu.save(), mu: mu.save(), wanted: ascending(wanted), awaits };
  }

  /** Each cell of a run costs a handler. The first has been paid for by the call. */
  private inTurn(cells: readonly number[], handle: (cell: number) => void): void {
    cells.forEach((cell, at) => {
      if (at > 0) this.host.spend?.('handler');
      handle(cell);
    });
  }

  private readonly complete = (cell: number, contents: Contents): void => {
    if (this.awaits === 'swap' || !this.wanted.delete(cell)) return;
    this.arrived.set(cell, contents);
    if (this.awaits === 'any' || this.wanted.size === 0) this.endWait();
  };

  private endWait(): void {
    this.wanted.clear();
    this.awaits = null;
  }
}
