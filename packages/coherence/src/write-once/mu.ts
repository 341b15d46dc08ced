import type { Host } from '../protocol.ts';
import { runCell } from '../table.ts';
import type { Contents } from './cells.ts';
import type { CellMessage } from './messages.ts';
import { ascending } from './mmu.ts';
import type { MuState, MuTable } from './mu-table.ts';

export interface SavedMu {
  values: [cell: number, Contents][];
  readers: [cell: number, nodes: number[]][];
  words: [location: number, word: number][];
}

const inOrder = <Value>(map: ReadonlyMap<number, Value>) => [...map].sort(([a], [b]) => a - b);

/** A memory unit: the home of every cell, and every word that is swapped, whose number selects it. */
export class Mu {
  readonly values: Map<number, Contents>;
  readonly readers: Map<number, number[]>;
  private readonly words: Map<number, number>;

  constructor(
    private readonly host: Host,
    private readonly table: MuTable,
    saved?: SavedMu,
  ) {
    this.values = new Map(saved?.values);
    this.readers = new Map(saved?.readers);
    this.words = new Map(saved?.words);
  }

  receive(event: 'Read' | 'Write', message: CellMessage): void {
    const { host, values, readers } = this;
    const { block } = message;
    const cell = { block, state: this.stateOf(block) };
    const step = { host, message, values, readers };
    if (runCell(this.table, cell, event, step, host.observe) !== 'Queue') readers.delete(block);
  }

  /** No word is ever cached, so the order in which swaps come here is the order that they have. */
  swap({ block, source, fields }: CellMessage): void {
    const { host, words } = this;
    const old = words.get(block) ?? 0;
    words.set(block, fields![0]!);
    host.send({
      kind: 'Swapped',
      source: host.node,
      destination: source,
      block,
      requester: source,
      fields: [old],
    });
  }

  save(): SavedMu {
    return {
      values: inOrder(this.values),
      readers: inOrder(this.readers).map(([cell, nodes]) => [cell, ascending(nodes)]),
      words: inOrder(this.words),
    };
  }

  private stateOf(cell: number): MuState {
    if (this.values.has(cell)) return 'Defined';
    return this.readers.has(cell) ? 'Queue' : 'Undefined';
  }
}
