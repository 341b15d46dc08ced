/**
 * Write-once memory for the explorer: the real controller on each node, with a cache of one line.
 *
 * A processor may at any time read a cell, with or without waiting, wait for any of them, or lose its
 * line. Each cell has one rightful writer. Second writes and swaps concern a single location, and so
 * are tried only in a search of one cell: there its writer may write again, so may a rival, and a
 * processor that has done nothing else may make one swap.
 */
import {
  CELL_BYTES,
  HeapFrames,
  homeOfCell,
  newCoherenceCounters,
  protocolNamed,
  SecondWrite,
  type CellPort,
  type Controller,
  type Message,
  type Protocol,
  type SavedCells,
} from '@floe/coherence';
import type { Bench, Checkable, Deed, Model } from './model.ts';

const NAME = 'write-once';
const LOCATION = 0;

interface State {
  controller: SavedCells;
  /** How often this node has written each cell. */
  writes: number[];
  /** The word that its swap replaced. */
  swap: 'none' | 'waiting' | number;
  /** The second write that it has reported, which ends the run. */
  report?: { cell: number; writers: readonly number[] };
}

const valueOf = (cell: number, writer: number) => 10 * (cell + 1) + writer;

class CellModel implements Model<State> {
  readonly order = 'none';
  private readonly cells: number[];

  constructor(
    private readonly protocol: Protocol<SavedCells>,
    readonly nodes: number,
    cells: number,
  ) {
    this.cells = Array.from({ length: cells }, (_, cell) => cell);
  }

  initial(node: number): State {
    const idle = { send() {}, observe() {}, choose: <Option>(all: readonly Option[]) => all[0]! };
    const controller = this.restore(node, idle).save();
    return { controller, writes: this.cells.map(() => 0), swap: 'none' };
  }

  deeds(node: number, state: State): Deed<State>[] {
    const { mmu, awaits } = state.controller;
    if (state.report || state.swap !== 'none' || awaits) return [];
    const deed = (
      label: string,
      act: (port: CellPort, controller: Controller) => unknown,
      change?: Partial<State>,
    ): Deed<State> => ({
      label,
      optional: true,
      run: (bench) => this.step(node, { ...state, ...change }, bench, (it) => act(it.cells!, it)),
    });
    const writable = this.cells.filter((cell) => state.writes[cell]! < this.mostWrites(node, cell));
    const isFresh = mmu.queued.length + mmu.defined.length + sum(state.writes) === 0;
    return [
      ...this.cells.flatMap((cell) => [
        deed(`reads cell ${cell}`, (port) => port.waitFor([cell], 'all')),
        deed(`prefetches cell ${cell}`, (port) => port.prefetch(cell, 1)),
      ]),
      ...writable.map((cell) =>
        deed(`writes cell ${cell}`, (port) => port.write(cell, [valueOf(cell, node)], 0), {
          writes: state.writes.with(cell, state.writes[cell]! + 1),
        }),
      ),
      this.cells.length > 1 &&
        deed('waits for any cell', (port) => port.waitFor(this.cells, 'any')),
      mmu.defined.length > 0 && deed('drops its line', (_, controller) => controller.displace!()),
      isFresh &&
        this.cells.length === 1 &&
        deed('swaps', (port) => port.swap(LOCATION, node + 1), { swap: 'waiting' }),
    ].filter((each) => each !== false);
  }

  receive(node: number, state: State, message: Message, bench: Bench): State {
    if (state.report) return state;
    return this.step(node, state, bench, (controller) => controller.receive(message));
  }

  /** A read may rightly wait for ever, so it is `judge` that looks for lost wake-ups. */
  unfinished(): string[] {
    return [];
  }

  judge(states: readonly State[], inFlight: readonly Message[]): string | undefined {
    const writersOf = (cell: number) =>
      states.flatMap(({ writes }, node) => Array<number>(writes[cell]!).fill(node));
    const report = states.find((state) => state.report)?.report;
    if (report) {
      const writers = writersOf(report.cell);
      const isTrue = report.writers.every((writer) => {
        const at = writers.indexOf(writer);
        return at >= 0 && writers.splice(at, 1);
      });
      return isTrue ? undefined : `a second write to cell ${report.cell} is blamed on the innocent`;
    }
    for (const [node, { controller }] of states.entries()) {
      for (const [cell, { value, writer }] of [...controller.mmu.defined, ...controller.mu.values])
        if (!states[writer]!.writes[cell] || value !== valueOf(cell, writer))
          return `n${node} has a value for cell ${cell} that nobody wrote`;
    }
    if (inFlight.length > 0) return undefined;
    const faults = this.cells.map((cell) => this.faultAtRest(cell, writersOf(cell), states));
    return faults.find(Boolean) ?? faultOfSwaps(states);
  }

  private faultAtRest(cell: number, writers: number[], states: readonly State[]) {
    if (writers.length > 1) return `cell ${cell} has been written twice, and nobody has noticed`;
    const { mu } = states[homeOfCell(cell, this.nodes)]!.controller;
    if (writers.length > 0 && !new Map(mu.values).has(cell))
      return `cell ${cell} has been written, but its home will never hear of it`;
    const listed = writers.length > 0 ? [] : (new Map(mu.readers).get(cell) ?? []);
    const lost = states.findIndex(
      ({ controller: { mmu, wanted, awaits } }, node) =>
        (mmu.queued.includes(cell) || (awaits !== 'swap' && wanted.includes(cell))) &&
        !listed.includes(node),
    );
    return lost < 0 ? undefined : `n${lost} waits for cell ${cell}, and its home will never answer`;
  }

  private mostWrites(node: number, cell: number): number {
    const isRightful = node === (cell + 1) % this.nodes;
    if (this.cells.length > 1) return Number(isRightful);
    return isRightful ? 2 : Number(node === 0);
  }

  private step(
    node: number,
    state: State,
    bench: Bench,
    act: (controller: Controller<SavedCells>) => unknown,
  ): State {
    const controller = this.restore(node, bench, state.controller);
    try {
      act(controller);
    } catch (error) {
      if (!(error instanceof SecondWrite)) throw error;
      const report = { cell: error.cell, writers: error.writers };
      return { ...this.initial(node), writes: state.writes, report };
    }
    const { arrived, swapped } = controller.cells!;
    for (const [cell, { value, writer }] of arrived) {
      if (value !== valueOf(cell, writer))
        throw new Error(`n${node} has read a value for cell ${cell} that nobody wrote`);
    }
    const swap = state.swap === 'waiting' && controller.satisfied ? swapped : state.swap;
    return { ...state, controller: controller.save(), swap };
  }

  private restore(node: number, { send, choose, observe }: Bench, saved?: SavedCells) {
    const { protocol, nodes } = this;
    const host = {
      node,
      geometry: { nodes, sets: 1, ways: 1 },
      frames: new HeapFrames(CELL_BYTES),
      blockBytes: CELL_BYTES,
      counters: newCoherenceCounters(protocol),
    };
    return protocol.createController({ ...host, send, observe, choose, draw: choose }, saved);
  }
}

const sum = (counts: readonly number[]) => counts.reduce((total, count) => total + count, 0);

/** Each swap puts in its node's number plus one, so in a linear history they make a single chain. */
function faultOfSwaps(states: readonly State[]): string | undefined {
  const left = new Set(states.flatMap(({ swap }, node) => (swap === 'none' ? [] : node)));
  for (let word = 0; left.size > 0;) {
    const next = [...left].find((node) => states[node]!.swap === word);
    if (next === undefined) return 'the swaps have no order that explains what they returned';
    left.delete(next);
    word = next + 1;
  }
  return undefined;
}

export const writeOnceModel: Checkable = {
  unit: 'cell',
  checkSize: protocolNamed(NAME).checkSize,
  mutants: protocolNamed(NAME).mutants,
  build: ({ nodes, blocks, mutant }) =>
    new CellModel(protocolNamed(NAME, mutant) as Protocol<SavedCells>, nodes, blocks),
};
