import type { AnyTable, CellObserver } from '@floe/coherence';

/** Which of a protocol's cells have run. */
export class Coverage {
  private readonly reached = new Map<string, Map<string, Set<string>>>();

  constructor(private readonly tables: readonly AnyTable[]) {
    for (const { name, rows } of tables) {
      this.reached.set(name, new Map(Object.keys(rows).map((state) => [state, new Set()])));
    }
  }

  readonly observe: CellObserver = (table, state, event) =>
    void this.reached.get(table)?.get(state)!.add(event);

  /** The cells that the tables allow, each as `table state event`. */
  summary(): { cells: number; unreached: string[] } {
    const possible = this.tables.flatMap(({ name, rows }) =>
      Object.entries(rows).flatMap(([state, row]) =>
        Object.keys(row)
          .filter((event) => row[event]!.kind !== 'impossible')
          .map((event) => [name, state, event] as const),
      ),
    );
    const unreached = possible.filter(
      ([table, state, event]) => !this.reached.get(table)!.get(state)!.has(event),
    );
    return { cells: possible.length, unreached: unreached.map((cell) => cell.join(' ')) };
  }
}
