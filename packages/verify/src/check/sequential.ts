/**
 * The invariant of a protocol that is not linearizable. An out-of-date copy may be read, but only
 * while a message is in flight, and only if the whole execution stays sequentially consistent.
 */
import type { Inboxes } from './inboxes.ts';
import { Interner } from './interner.ts';
import type { NodeStates } from './node-states.ts';
import { Precedence } from './precedence.ts';
import type { Row } from './space.ts';
import { bitOf, expectedOf, latestOf, versionsOf } from './values.ts';

/** What the past means for the accesses to come. A row's last number names one. */
interface Past {
  id: number;
  /** A bit for each block that has been written. */
  written: number;
  precedence: Int32Array;
}

export class SequentialUse {
  private readonly pasts = new Interner<Past>();
  private readonly versions: number[][];

  constructor(
    private readonly nodes: number,
    private readonly blocks: number,
    private readonly nodeStates: NodeStates,
    private readonly inboxes: Inboxes,
  ) {
    this.versions = Array.from({ length: blocks }, (_, block) => versionsOf(block));
    this.remember(0, new Precedence(nodes));
  }

  /**
   * Lets every processor make every access that it may, over and over until that adds no order.
   * Any program's accesses are among those, and leaving accesses out cannot make a cycle.
   */
  use(row: Row): string | undefined {
    const past = this.pasts.items[row[2 * this.nodes]!]!;
    const precedence = new Precedence(this.nodes, past.precedence);
    let { written } = past;
    const present = this.valuesIn(row);
    precedence.keep(present);

    for (let block = 0; block < this.blocks; block++) {
      if (written & (1 << block) & ~present)
        return `the last up-to-date copy of block ${block} is lost`;
      for (let node = 0; node < this.nodes; node++) {
        const { writable, values } = this.nodeStates.at(row[node]!);
        if ((writable & (1 << block)) === 0) continue;
        if (values[block] !== expectedOf(block, written))
          return `n${node} can write over an out-of-date value of block ${block}`;
        const [zeros, ...others] = this.versions[block]!;
        const free = written & (1 << block) ? others.find((one) => !(present & bitOf(one))) : zeros;
        if (free === undefined) return `block ${block} has too many out-of-date values to follow`;
        const isInUse = this.write(row, node, block, free);
        precedence.write(node, latestOf(block), isInUse ? free : undefined);
        written |= 1 << block;
      }
    }

    for (let before: string | undefined; before !== precedence.key();) {
      before = precedence.key();
      const violation = this.accessAll(row, written, precedence);
      if (violation) return violation;
    }
    row[2 * this.nodes] = this.remember(written, precedence);
    return undefined;
  }

  private accessAll(row: Row, written: number, precedence: Precedence): string | undefined {
    for (let node = 0; node < this.nodes; node++) {
      const { readable, writable, values } = this.nodeStates.at(row[node]!);
      for (let block = 0; block < this.blocks; block++) {
        if ((readable & (1 << block)) === 0) continue;
        const value = values[block]!;
        const isLatest = value === expectedOf(block, written);
        if (isLatest && writable & (1 << block)) precedence.write(node, latestOf(block));
        else if (isLatest) precedence.readLatest(node, latestOf(block));
        else if (!this.versions[block]!.includes(value))
          return `n${node} can read a value that block ${block} never had`;
        else if (!precedence.readVersion(node, value))
          return `n${node} can read an out-of-date value of block ${block}, which no interleaving of the accesses explains`;
        else if (this.isSilent(row))
          return `n${node} can read an out-of-date value of block ${block}, and no message is on its way`;
      }
    }
    return undefined;
  }

  /** Says whether any other copy was the latest, and so now holds the version. */
  private write(row: Row, writer: number, block: number, version: number): boolean {
    const { nodes, nodeStates, inboxes } = this;
    for (let node = 0; node < nodes; node++) {
      const state = nodeStates.at(row[node]!);
      row[node] = nodeStates[node === writer ? 'write' : 'outdate'](state, block, version).id;
      row[nodes + node] = inboxes.outdate(inboxes.at(row[nodes + node]!), block, version).id;
    }
    return (this.valuesIn(row) & bitOf(version)) !== 0;
  }

  private valuesIn(row: Row): number {
    const { nodes, nodeStates, inboxes } = this;
    let values = 0;
    for (let node = 0; node < nodes; node++)
      values |= nodeStates.at(row[node]!).latest | inboxes.at(row[nodes + node]!).latest;
    return values;
  }

  private isSilent(row: Row): boolean {
    return row.subarray(this.nodes, 2 * this.nodes).every((id) => id === this.inboxes.empty.id);
  }

  private remember(written: number, precedence: Precedence): number {
    return this.pasts.intern(`${written} ${precedence.key()}`, (id) => ({
      id,
      written,
      precedence: precedence.save(),
    })).id;
  }
}
