/** The most Injects that may await an answer from one node. */
const MOST_UNANSWERED = 4;
/** A node that has gone idle says nothing, so its last word is forgotten after this many executions. */
const MEMORY_EXECUTIONS = 16;

/** What one node believes of the others' ready queues. An unknown load counts as 0. */
export class Loads {
  /** Each node starts from its neighbour, so that they do not all pick the same among equals. */
  private readonly peers: number[];
  private readonly heard: Int32Array;
  private readonly heardAt: Float64Array;
  private readonly unanswered: Int32Array;
  private executions = 0;

  constructor(node: number, nodes: number) {
    this.peers = Array.from({ length: nodes - 1 }, (_, step) => (node + 1 + step) % nodes);
    this.heard = new Int32Array(nodes);
    this.heardAt = new Float64Array(nodes);
    this.unanswered = new Int32Array(nodes);
  }

  hear(node: number, load: number): void {
    this.heard[node] = load;
    this.heardAt[node] = this.executions;
  }

  executed(): void {
    this.executions++;
  }

  sent(node: number): void {
    this.unanswered[node]!++;
  }

  answered(node: number): void {
    this.unanswered[node]!--;
  }

  of(node: number): number {
    const isFresh = this.executions - this.heardAt[node]! < MEMORY_EXECUTIONS;
    return (isFresh ? this.heard[node]! : 0) + this.unanswered[node]!;
  }

  isOpen(node: number): boolean {
    return this.unanswered[node]! < MOST_UNANSWERED;
  }

  open(): number[] {
    return this.peers.filter((node) => this.isOpen(node));
  }

  lightest(): number | undefined {
    let best: number | undefined;
    for (const node of this.peers)
      if (this.isOpen(node) && (best === undefined || this.of(node) < this.of(best))) best = node;
    return best;
  }
}
