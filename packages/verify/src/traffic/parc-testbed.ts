import {
  Butterfly,
  encodeParcPacket,
  hasGoodCheck,
  PARC_BUFFERS,
  PARC_TIMING,
  routeOf,
  Transmitter,
  type ParcPacket,
  type ParcTiming,
  type Receiver,
  type Sender,
} from '@floe/fabric';
import { Random } from '@floe/machine';
import { EventQueue } from '@floe/sim';
import type { Deliver, Probe, Testbed } from './testbed.ts';

export interface ParcSetup {
  nodes: number;
  buffers?: number;
  /** The share of packets that are circuit-switched. */
  circuitSwitched?: number;
  timing?: ParcTiming;
  seed?: number;
}

/** A packet's data is four words of stamp, and then its source. */
const DATA = new Uint16Array(5);
const STAMP = new Float64Array(DATA.buffer, 0, 1);
const SOURCE = 4;

const nothing = () => {};

/** A butterfly of PaRC chips. */
export class ParcTestbed implements Testbed {
  readonly events = new EventQueue();
  readonly nodes: number;
  readonly packetNs: number;
  deliver: Deliver = nothing;
  private readonly butterfly: Butterfly;
  private readonly senders: Transmitter[];
  private readonly circuitShare: number;
  private readonly random: Random;
  private strays = 0;

  constructor(setup: ParcSetup) {
    const { nodes, buffers = PARC_BUFFERS, timing = PARC_TIMING } = setup;
    this.nodes = nodes;
    this.packetNs = timing.packetNs;
    this.circuitShare = setup.circuitSwitched ?? 0;
    this.random = new Random(setup.seed ?? 0, 'circuit');
    this.butterfly = new Butterfly(nodes, this.events, { buffers, timing });
    this.senders = Array.from({ length: nodes }, (_, node) => {
      const sender = new Transmitter(this.events, timing);
      sender.connect(this.butterfly.entry(node));
      this.butterfly.exit(node).connect(this.sink(node, buffers));
      return sender;
    });
  }

  get errors(): number {
    return this.strays + this.butterfly.stages.flat().filter((chip) => chip.hasError).length;
  }

  /** A packet that asks to be `acknowledged` is circuit-switched, whatever the share. */
  send(probe: Probe & { acknowledged?: () => void }): void {
    const { source, destination, stamp, taken = nothing, acknowledged } = probe;
    const circuitSwitched =
      acknowledged !== undefined || this.random.fraction() < this.circuitShare;
    STAMP[0] = stamp;
    DATA[SOURCE] = source;
    this.senders[source]!.enqueue({
      packet: encodeParcPacket({ route: destination, circuitSwitched, data: DATA }),
      origin: { vacate: taken, acknowledge: acknowledged ?? nothing },
      circuitSwitched,
    });
  }

  /** A node takes a packet as soon as it has the whole of it. */
  private sink(node: number, buffers: number): Receiver {
    const { events } = this;
    let upstream: Sender;
    return {
      buffers,
      attach: (sender) => (upstream = sender),
      receive: (packet) =>
        events.at(events.nowNs + this.packetNs, () => {
          upstream.credit();
          this.arrive(node, packet);
        }),
    };
  }

  private arrive(node: number, packet: ParcPacket): void {
    if (routeOf(packet) !== node || !hasGoodCheck(packet)) {
      this.strays++;
      return;
    }
    for (let at = 0; at < DATA.length; at++) DATA[at] = packet[1 + at]!;
    this.deliver(DATA[SOURCE]!, node, STAMP[0]!);
  }
}
