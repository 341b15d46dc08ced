import type { Agenda, Step } from './agenda.ts';
import type { Fence } from './fence.ts';
import { wireBytesFor, type Message } from './message.ts';
import { SerialResource, type Timebase } from './timebase.ts';
import type { Transport } from './transport/transport.ts';

export interface TransmitParts {
  node: number;
  nodes: number;
  byteNs: number;
  timebase: Timebase;
  agenda: Agenda;
  transport: Transport;
  fence: Fence | undefined;
  loopBack(message: Message, arrivalNs: number): void;
}

/** A message at the head of a finite queue, where it stays until the unit takes it. */
export interface Offer {
  message: Message;
  readyNs: number;
  /** How long it takes from the queue to the link. */
  latencyNs: number;
  taken: Step;
}

/** The one way from an NIU to its link. */
export class TransmitUnit {
  /** Messages to other nodes. Those that a node sends itself never reach the network. */
  messages = 0;
  /** Their size on the wire, by destination. */
  readonly bytesTo: Float64Array;
  private readonly time: SerialResource;
  private parked: Offer[] = [];

  constructor(private readonly parts: TransmitParts) {
    this.bytesTo = new Float64Array(parts.nodes);
    this.time = new SerialResource(parts.nodes);
  }

  get idle(): boolean {
    return this.parked.length === 0;
  }

  /** Sends however full the network is. This is for firmware, which limits its own traffic. */
  launch(message: Message, readyNs: number, latencyNs: number): void {
    const { node, timebase, transport, fence } = this.parts;
    if (message.destination === node) return this.parts.loopBack(message, readyNs);
    const wireBytes = wireBytesFor(message.bytes.length);
    this.messages++;
    this.bytesTo[message.destination]! += wireBytes;
    const sentNs = timebase.departure(
      timebase.accountOf(message.requester),
      readyNs + latencyNs,
      wireBytes,
    );
    timebase.at(sentNs, () => {
      const marker = fence?.markerFor(message);
      if (marker) {
        this.messages++;
        transport.send(marker, sentNs);
      }
      transport.send(message, sentNs);
    });
  }

  /** A queue makes one offer at a time, so queues take turns and a stalled one holds up no other. */
  offer(offer: Offer): void {
    const { agenda, transport, timebase, byteNs } = this.parts;
    const { message } = offer;
    agenda.at(offer.readyNs, (readyNs) => {
      if (transport.isCongested(message)) return void this.parked.push(offer);
      const busyNs = wireBytesFor(message.bytes.length) * byteNs;
      const endNs = this.time.occupy(timebase.accountOf(message.requester), readyNs, busyNs);
      agenda.at(endNs - busyNs, (nowNs) => {
        this.launch(message, nowNs, offer.latencyNs);
        offer.taken(nowNs);
      });
    });
  }

  /** The network may have room again. */
  resume(): void {
    const { parked } = this;
    if (parked.length === 0) return;
    this.parked = [];
    for (const offer of parked) {
      if (this.parts.transport.isCongested(offer.message)) this.parked.push(offer);
      else this.offer(offer);
    }
  }
}
