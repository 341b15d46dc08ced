import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import { Directories } from './directories.ts';
import type { DirectoryTable } from './directory-table.ts';
import type { Entry } from './entry.ts';
import type { LeafTable } from './leaf-table.ts';
import { blocksOf, Leaf, type SavedLeaf } from './leaf.ts';
import { isForDirectory, type DirectoryMessage, type LeafMessage } from './messages.ts';
import { Tree } from './tree.ts';

export interface Tables {
  leaf: LeafTable;
  directory: DirectoryTable;
}

export interface Saved {
  leaf: SavedLeaf;
  entries: Entry[];
}

/** A node is one leaf and a share of each directory above it. They meet only when a block is new. */
export class PhdController implements Controller<Saved> {
  private readonly tree: Tree;
  private readonly leaf: Leaf;
  private readonly directories: Directories;

  constructor(
    private readonly host: Host,
    fanout: number,
    tables: Tables,
    saved?: Saved,
  ) {
    this.tree = new Tree(host.geometry.nodes, fanout);
    this.leaf = new Leaf(host, this.tree, tables.leaf, saved?.leaf);
    this.directories = new Directories(host, this.tree, tables.directory, saved?.entries);
  }

  get satisfied(): boolean {
    return this.leaf.satisfied;
  }

  get failedOn(): number | undefined {
    return this.leaf.failedOn;
  }

  get holdsBack(): boolean {
    return this.leaf.holdsBack;
  }

  request(demand: Demand): number {
    for (const block of blocksOf(demand)) this.allocateIfNew(block);
    return this.leaf.request(demand);
  }

  release(): void {
    this.leaf.release();
  }

  displace(): void {
    this.leaf.displace();
  }

  disturbsProcessor(kind: string): boolean {
    return !isForDirectory(kind);
  }

  receive(message: Message): void {
    this.allocateIfNew(message.block);
    if (isForDirectory(message.kind)) this.directories.receive(message as DirectoryMessage);
    else this.leaf.receive(message as LeafMessage);
  }

  unfinished(): string[] {
    return [...this.leaf.unfinished(), ...this.directories.unfinished()];
  }

  copies(): number[] {
    return this.leaf.copies();
  }

  save(): Saved {
    return { leaf: this.leaf.save(), entries: this.directories.save() };
  }

  /** A request for an untouched block climbs until it reaches the root's node, at whatever level. */
  private allocateIfNew(block: number): void {
    if (this.tree.rootOf(block) !== this.host.node || this.directories.hasRootOf(block)) return;
    this.leaf.allocate(block);
    this.directories.allocate(block);
  }
}
