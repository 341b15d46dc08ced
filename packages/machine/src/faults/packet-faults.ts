import {
  destinationOf,
  FABRIC_ENVELOPE_BYTES,
  nodeName,
  type LinkPlan,
  type Parcel,
  type Port,
  type Topology,
} from '@floe/fabric';
import type { Timer } from '@floe/niu';
import { Random } from '@floe/processor';
import type { Fault } from './fault.ts';
import { FaultyPort, type Fate } from './faulty-port.ts';
import { isOutage } from './outages.ts';

export interface PacketFaultOptions {
  faults: readonly Fault[];
  topology: Topology;
  seed: number;
  buffers: number;
  timer: Timer;
}

/** The faults that strike single packets. Both engines apply them with this code. */
export class PacketFaults {
  /** For each fault, whether it is in force, and how many packets it has struck here. */
  active: readonly boolean[] = [];
  readonly struck: number[];

  constructor(private readonly options: PacketFaultOptions) {
    this.struck = options.faults.map(() => 0);
  }

  /** A member's ports as its links should see them. One that no fault can touch is left as it is. */
  guard(member: string, ports: readonly Port[]): Port[] {
    const { faults, topology, seed, buffers, timer } = this.options;
    return ports.map((port, number) => {
      const isEnd = (end: LinkPlan['lower']) => end.name === member && end.port === number;
      const link =
        faults.length > 0
          ? topology.links.find(({ lower, upper }) => isEnd(lower) || isEnd(upper))
          : undefined;
      if (!link) return port;
      // A partition filters packets as they enter the network, where their source is plain.
      const touches = (fault: Fault) =>
        fault.kind === 'partition'
          ? link.leaf && isEnd(link.upper)
          : !isOutage(fault) && (fault.link ?? link.name) === link.name;
      const relevant = [...faults.keys()].filter((index) => touches(faults[index]!));
      if (relevant.length === 0) return port;
      const random = new Random(seed, 'faults', member, number);
      return new FaultyPort(port, buffers, timer, (parcel) =>
        this.fateOf(parcel, link, relevant, random),
      );
    });
  }

  private fateOf(
    parcel: Parcel,
    link: LinkPlan,
    relevant: readonly number[],
    random: Random,
  ): Fate {
    const fate: Fate = { copies: [parcel], delayMs: 0, overtaken: false };
    for (const index of relevant) {
      const fault = this.options.faults[index]!;
      if (!this.active[index] || (fault.rate !== undefined && random.fraction() >= fault.rate))
        continue;
      if (fault.nodes) {
        if (
          fault.nodes.includes(link.lower.name) !==
          fault.nodes.includes(nodeName(destinationOf(parcel)))
        )
          fate.copies = [];
      } else {
        this.struck[index]!++;
        strike(fault, fate, random);
      }
      if (fate.copies.length === 0) break;
    }
    return fate;
  }
}

function strike({ kind, byMs = 0, jitterMs = 0 }: Fault, fate: Fate, random: Random): void {
  const parcel = fate.copies[0]!;
  if (kind === 'drop') fate.copies = [];
  if (kind === 'duplicate') fate.copies.push(Uint8Array.from(parcel));
  if (kind === 'reorder') fate.overtaken = true;
  if (kind === 'delay') fate.delayMs += Math.max(0, byMs + jitterMs * (2 * random.fraction() - 1));
  if (kind !== 'corrupt') return;
  const bits = 8 * (parcel.length - FABRIC_ENVELOPE_BYTES);
  const flips = new Set(Array.from({ length: 1 + random.below(3) }, () => random.below(bits)));
  for (const bit of flips) parcel[bit >> 3]! ^= 1 << (bit & 7);
}
