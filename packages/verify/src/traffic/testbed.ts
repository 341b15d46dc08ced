import type { EventQueue } from '@floe/sim';

/** A packet, as an experiment sees it. */
export interface Probe {
  source: number;
  destination: number;
  /** Travels in the packet's data, and is handed back on delivery. */
  stamp: number;
  /** The source's port can take another packet. */
  taken?: () => void;
}

/** Called when the last byte of an intact packet reaches the right node. */
export type Deliver = (source: number, destination: number, stamp: number) => void;

/** A network of real switches in the simulator, with a bare port where each node would be. */
export interface Testbed {
  readonly events: EventQueue;
  readonly nodes: number;
  /** How long a packet holds a link. */
  readonly packetNs: number;
  /** Packets that came damaged or to the wrong node, and errors that the switches saw. */
  readonly errors: number;
  deliver: Deliver;
  send(probe: Probe): void;
}

/** Runs until nothing moves. */
export function settle({ events }: Pick<Testbed, 'events'>): void {
  while (events.step());
}

/** How long a packet takes when it has the network to itself. */
export function loneTripNs(testbed: Testbed, source: number, destination: number): number {
  const { events } = testbed;
  let tripNs = NaN;
  testbed.deliver = (_source, _destination, sentNs) => (tripNs = events.nowNs - sentNs);
  testbed.send({ source, destination, stamp: events.nowNs });
  settle(testbed);
  return tripNs;
}

/** The packets a second that arrive, when one node sends to another as fast as it may. */
export function streamRate(testbed: Testbed, source: number, destination: number): number {
  const packets = 1000;
  const arrivalsNs: number[] = [];
  testbed.deliver = () => arrivalsNs.push(testbed.events.nowNs);
  for (let stamp = 0; stamp <= packets; stamp++) testbed.send({ source, destination, stamp });
  settle(testbed);
  return (packets * 1e9) / (arrivalsNs[packets]! - arrivalsNs[0]!);
}
