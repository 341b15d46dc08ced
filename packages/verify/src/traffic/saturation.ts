/** Whether a network keeps up, from the packets that were made and delivered in the same window. */

/** The share of its packets by which the whole network, or one node, may fall behind by chance. */
const NETWORK_SLACK = 0.02;
const NODE_SLACK = 0.05;
/** On top of that, since a share of a few packets is all chance. */
const SLACK_PACKETS = 20;

/** A count of packets: in all, by source and by destination. */
export class Census {
  total = 0;
  readonly from: Int32Array;
  readonly to: Int32Array;

  constructor(nodes: number) {
    this.from = new Int32Array(nodes);
    this.to = new Int32Array(nodes);
  }

  count(source: number, destination: number): void {
    this.total++;
    this.from[source]!++;
    this.to[destination]!++;
  }
}

/**
 * One overloaded link can vanish in a large network's total, so each node is judged too. `filling`
 * is the share of the window that an empty network needed before it could deliver anything.
 */
export function fellBehind(made: Census, delivered: Census, filling: number): boolean {
  const behind = (due: number, done: number, slack: number) =>
    due - done > due * (slack + filling) + SLACK_PACKETS;
  return (
    behind(made.total, delivered.total, NETWORK_SLACK) ||
    made.from.some((due, node) => behind(due, delivered.from[node]!, NODE_SLACK)) ||
    made.to.some((due, node) => behind(due, delivered.to[node]!, NODE_SLACK))
  );
}
