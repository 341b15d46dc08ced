import type { DirectoryAboveTable } from './directory-above-table.ts';
import type { DirectoryBelowTable } from './directory-below-table.ts';
import type { LeafTable } from './leaf-table.ts';
import type { MemoryTable } from './memory-table.ts';
import type { TopTable } from './top.ts';

export interface Tables {
  memory: MemoryTable;
  below: DirectoryBelowTable;
  above: DirectoryAboveTable;
  top: TopTable;
  leaf: LeafTable;
}

/** All that makes one Data Diffusion Machine differ from another. */
export interface Design {
  tables: Tables;
  fanout: number;
  /** How many buses stand side by side in each place of the tree. */
  split: number;
  /** Whether an erase keeps its item's bus until every copy that it hit has gone. */
  strict: boolean;
  /** The entries in a directory's set. A perfect directory has `Infinity`. */
  directoryWays: number;
  /** No directory takes an inject that has been refused more often than this. */
  injectLimit: number;
}
