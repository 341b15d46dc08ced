import {
  ArcticSwitch,
  destinationOf,
  ENVELOPE_BYTES,
  fatTree,
  hasGoodCrc,
  HEADER_BYTES,
  NORMAL,
  Output,
  sealPacket,
  type Parcel,
  type Port,
  type Topology,
  type Wire,
} from '@floe/fabric';
import { Random, type Costs } from '@floe/machine';
import { Network, Simulation, type EventQueue } from '@floe/sim';
import type { Deliver, Probe, Testbed } from './testbed.ts';

/** Each input of the chip has this many. */
export const ARCTIC_BUFFERS = 3;

export interface ArcticSetup {
  nodes: number;
  buffers: number;
  packetBytes: number;
  costs: Costs;
  seed: number;
}

/** The stamp fills the smallest payload, so the source goes in the envelope. */
const STAMP = new Float64Array(1);
const STAMP_BYTES = new Uint8Array(STAMP.buffer);

/** The folded fat tree, on the links that a whole machine has under `sim`. */
export class ArcticTestbed implements Testbed {
  readonly events: EventQueue;
  readonly nodes: number;
  readonly packetNs: number;
  deliver: Deliver = () => {};
  private readonly topology: Topology;
  private readonly switches: ArcticSwitch[];
  private readonly leaves: Leaf[];
  private readonly packetBytes: number;
  private readonly random: Random;
  /** Making a parcel takes longer than routing it, so those that have arrived are used again. */
  private readonly spare: Parcel[] = [];
  private strays = 0;

  constructor({ nodes, buffers, packetBytes, costs, seed }: ArcticSetup) {
    const simulation = new Simulation(costs);
    this.events = simulation.events;
    this.nodes = nodes;
    this.packetBytes = packetBytes;
    this.packetNs = packetBytes * costs.byte;
    this.random = new Random(seed, 'uproute');
    this.topology = fatTree(nodes);
    const network = new Network(simulation, this.topology, { costs, buffers });
    this.switches = this.topology.switches.map(({ name, ports }) => {
      const chip = new ArcticSwitch(ports, buffers);
      network.add(name, chip.ports);
      return chip;
    });
    this.leaves = this.topology.nodes.map((name, node) => {
      const leaf = new Leaf(buffers, (parcel) => this.arrive(node, parcel));
      network.add(name, [leaf]);
      return leaf;
    });
    network.inflict();
  }

  get errors(): number {
    return this.switches.reduce((sum, chip) => sum + chip.errors, this.strays);
  }

  /** Unless it is given, the up-route is drawn for each packet, as the Arctic manual advises. */
  send({ source, destination, stamp, taken, uproute }: Probe & { uproute?: number }): void {
    const { packetBytes } = this;
    const parcel = this.spare.pop() ?? new Uint8Array(packetBytes + ENVELOPE_BYTES);
    STAMP[0] = stamp;
    parcel.set(STAMP_BYTES, HEADER_BYTES);
    parcel.fill(0, packetBytes);
    sealPacket(parcel, packetBytes, {
      priority: NORMAL,
      uproute: uproute ?? this.random.below(this.topology.paths(source, destination)),
      destination,
      partition: 0,
    });
    parcel[packetBytes] = source;
    this.leaves[source]!.output.enqueue(parcel, taken && { vacate: taken });
  }

  private arrive(node: number, parcel: Parcel): void {
    if (destinationOf(parcel) !== node || !hasGoodCrc(parcel, this.packetBytes)) {
      this.strays++;
      return;
    }
    for (let at = 0; at < STAMP_BYTES.length; at++) STAMP_BYTES[at] = parcel[HEADER_BYTES + at]!;
    this.deliver(parcel[this.packetBytes]!, node, STAMP[0]!);
    this.spare.push(parcel);
  }
}

/** A node's port, which obeys flow control as it sends and takes at once whatever comes. */
class Leaf implements Port {
  readonly output: Output;
  private wire: Wire | undefined;

  constructor(
    buffers: number,
    private readonly consume: (parcel: Parcel) => void,
  ) {
    this.output = new Output(buffers);
  }

  attach(wire: Wire): void {
    this.wire = wire;
    this.output.attach(wire);
  }

  detach(): void {
    this.wire = undefined;
    this.output.detach();
  }

  receive(parcel: Parcel): void {
    this.wire?.returnCredit();
    this.consume(parcel);
  }

  receiveCredits(count: number): void {
    this.output.addCredits(count);
  }

  resume(): void {
    this.output.pump();
  }
}
