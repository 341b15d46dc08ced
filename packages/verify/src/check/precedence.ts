/**
 * Decides sequential consistency as the accesses happen, in a finite state.
 *
 * An execution is consistent exactly if these orders form no cycle: each processor's own, that of a
 * block's writes, a write before its readers, and a reader before the next write. Only the last can
 * point into the past, when an out-of-date copy is read. So it is enough to know, of each version
 * that still exists, what must come after the write that replaced it. Each entry below is the set,
 * as bits, of the versions that were replaced before it.
 */
import { bitOf } from './values.ts';

const VALUES = 32;

export class Precedence {
  /** Each node's last access; the write of each value; and each block's last reads. */
  private readonly after: Int32Array;
  private readonly readsAt: number;

  constructor(
    private readonly nodes: number,
    saved?: Int32Array,
  ) {
    this.readsAt = nodes + VALUES;
    this.after = saved?.slice() ?? new Int32Array(this.readsAt + VALUES);
  }

  save(): Int32Array {
    return this.after.slice();
  }

  readLatest(node: number, latest: number): void {
    const { after } = this;
    after[node]! |= after[this.nodes + latest]!;
    after[this.readsAt + latest]! |= after[node]!;
  }

  /** Says whether the read is consistent with all that came before. */
  readVersion(node: number, version: number): boolean {
    const { after } = this;
    const known = (after[node]! |= after[this.nodes + version]!);
    if (known & bitOf(version)) return false;
    for (let at = 0; at < after.length; at++) if (after[at]! & bitOf(version)) after[at]! |= known;
    return true;
  }

  /** `version` is what the other copies of the latest value become, if there are any. */
  write(node: number, latest: number, version?: number): void {
    const { after, nodes } = this;
    after[node]! |= after[this.readsAt + latest]!;
    if (version !== undefined) {
      after[nodes + version] = after[nodes + latest]!;
      after[node]! |= bitOf(version);
    }
    after[nodes + latest] = after[this.readsAt + latest] = after[node]!;
  }

  /** Forgets every value but these, since none of the others can be read again. */
  keep(values: number): void {
    const { after, nodes } = this;
    for (let at = 0; at < after.length; at++) after[at]! &= values;
    for (let value = 1; value < VALUES; value++)
      if (!(values & bitOf(value))) after[nodes + value] = 0;
  }

  /** Equal for equal states, and short. */
  key(): string {
    let key = '';
    for (let at = 0; at < this.after.length; at++)
      if (this.after[at]) key += `${at}:${this.after[at]},`;
    return key;
  }
}
