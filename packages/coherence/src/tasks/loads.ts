/** The most Injects that may await an answer from one node. */
const MOST_UNANSWERED = 4;
/**
 * A node that has gone idle says nothing. So its last word is forgotten once this node has run as
 * many framelets as that one had ready, and so many more.
 */
const GRACE_EXECUTIONS = 8;

/** What one node believes of the others' ready queues. An unknown load counts as 0. */
export class Loads {
  /** Each node starts from its neighbour, so that they do not all pick the same among equals. */
  private readonly peers: number[];
  private readonly heard: Int32Array;
  private readonly staleAt: Float64Array;
  private readonly unanswered: Int32Array;
  private executions = 0;

  constructor(node: number, nodes: number) {
    this.peers = Array.from({ length: nodes - 1 }, (_, step) => (node + 1 + step) % nodes);
    this.heard = new Int32Array(nodes);
    this.staleAt = new Float64Array(nodes);
    this.unanswered = new Int32Array(nodes);
  }

  hear(node: number, load: number): void {
    this.heard[node] = load;
    this.staleAt[node] = this.executions + load + GRACE_EXECUTIONS;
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
    return (this.isKnown(node) ? this.heard[node]! : 0) + this.unanswered[node]!;
  }

  /** A node whose load is unknown is sent only one framelet, whose answer will tell. */
  isOpen(node: number): boolean {
    return this.unanswered[node]! < (this.isKnown(node) ? MOST_UNANSWERED : 1);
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

  private isKnown(node: number): boolean {
    return this.executions < this.staleAt[node]!;
  }
}
