/**
 * Where the directories are. The leaves, at level 0, are the nodes in order, and a directory at level
 * l is over `fanout`^l of them. It is spread over those nodes by block, so each block has a tree of
 * its own, and no node is the root of them all.
 */
export class Tree {
  /** The level of the root. Even one node has a directory. */
  readonly height: number;
  /** How many leaves a full subtree has, by level. */
  private readonly spans = [1];

  constructor(
    private readonly nodes: number,
    private readonly fanout: number,
  ) {
    do this.spans.push(this.spans.at(-1)! * fanout);
    while (this.spans.at(-1)! < nodes);
    this.height = this.spans.length - 1;
  }

  /** This node also keeps every one of its own ancestors for the block. */
  rootOf(block: number): number {
    return block % this.nodes;
  }

  /** The node that keeps the block's entry at this level above `node`. The last subtree may be short. */
  hostOf(node: number, level: number, block: number): number {
    const first = this.firstLeaf(node, level);
    return first + ((this.rootOf(block) % this.spans[level]!) % this.leaves(node, level));
  }

  /** How many children the directory at this level above `node` has. */
  children(node: number, level: number): number {
    return Math.ceil(this.leaves(node, level) / this.spans[level - 1]!);
  }

  /** Which child of its directory at this level leads to `node`. */
  childTowards(node: number, level: number): number {
    return Math.floor(node / this.spans[level - 1]!) % this.fanout;
  }

  /** The node that keeps one child of the entry that `host` keeps at this level. */
  hostOfChild(host: number, level: number, child: number, block: number): number {
    const leaf = this.firstLeaf(host, level) + child * this.spans[level - 1]!;
    return this.hostOf(leaf, level - 1, block);
  }

  shareDirectory(one: number, other: number, level: number): boolean {
    return this.firstLeaf(one, level) === this.firstLeaf(other, level);
  }

  private firstLeaf(node: number, level: number): number {
    return node - (node % this.spans[level]!);
  }

  private leaves(node: number, level: number): number {
    return Math.min(this.spans[level]!, this.nodes - this.firstLeaf(node, level));
  }
}
