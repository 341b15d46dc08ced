/** Works out which links corrupt packets, from what the members at their ends have counted. */
import type { Endpoint, Topology } from '@floe/fabric';

/** A link that damaged packets: how many each way, and how many it carried in both together. */
export interface BadLink {
  name: string;
  upward: number;
  downward: number;
  packets: number;
}

export interface PortEvidence {
  received: number;
  sent: number;
  /** Packets that arrived with damage which no earlier switch had seen. */
  corrupted: number;
  /** Packets for this output that a node must discard, even if the link is sound. */
  doomed?: number;
}

export interface Evidence {
  ports(router: string): readonly PortEvidence[] | undefined;
  /** The counters of a node's transport, if they are known. */
  counters?(node: string): { discards?: number; duplicates?: number } | undefined;
}

/** The worst comes first. */
export function badLinks({ links }: Topology, evidence: Evidence): BadLink[] {
  const portAt = ({ name, port }: Endpoint) => evidence.ports(name)?.[port];
  return links
    .map(({ name, lower, upper, leaf }) => {
      const [below, above] = [leaf ? undefined : portAt(lower), portAt(upper)];
      const carried = (end: PortEvidence | undefined) => (end ? end.received + end.sent : 0);
      return {
        name,
        upward: above?.corrupted ?? 0,
        downward: leaf ? unexplainedDiscards(lower.name, above) : (below?.corrupted ?? 0),
        packets: Math.max(carried(above), carried(below)),
      };
    })
    .filter(({ upward, downward }) => upward + downward > 0)
    .sort((a, b) => b.upward + b.downward - a.upward - a.downward);

  /**
   * Only the NIU sees what a link into a node does. Its discards are the link's fault as far as
   * they exceed what its switch knew to be doomed. A link that repeats packets may have repeated
   * those too, and gets the benefit of that doubt.
   */
  function unexplainedDiscards(node: string, feeder: PortEvidence | undefined): number {
    if (feeder?.doomed === undefined) return 0;
    const { discards = 0, duplicates = 0 } = evidence.counters?.(node) ?? {};
    return Math.max(0, discards - feeder.doomed - Math.min(feeder.doomed, duplicates));
  }
}
