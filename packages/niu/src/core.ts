import type { Agenda } from './agenda.ts';
import type { ReceiveUnit } from './receive-unit.ts';
import type { ServiceProcessor } from './service-processor.ts';
import type { TransmitUnit } from './transmit-unit.ts';

export const LINE_BYTES = 32;

export interface NiuCosts {
  /** Through the sending NIU, for a Basic message and for any other. */
  basicSendNs: number;
  sendNs: number;
  receiveNs: number;
  byteNs: number;
  /** Moving one line over the memory bus. */
  lineNs: number;
  /** The service processor's steps. */
  handlerNs: number;
  marshalNs: number;
  launchNs: number;
  demultiplexNs: number;
  retireNs: number;
  packetOutNs: number;
  packetInNs: number;
}

export const newMessagingCounters = () => ({
  /** Times that a program found a transmit queue full. */
  sendFaults: 0,
  /** Messages that a receive queue got through the service processor. */
  diverted: 0,
  dropped: 0,
  /** Times that a receive queue throttled its senders. */
  throttles: 0,
  dmaBytes: 0,
});

/** What the NIU's mechanisms are all built on. */
export interface Core {
  node: number;
  nodes: number;
  costs: NiuCosts;
  agenda: Agenda;
  serviceProcessor: ServiceProcessor;
  transmitUnit: TransmitUnit;
  receiveUnit: ReceiveUnit;
  counters: ReturnType<typeof newMessagingCounters>;
}

/** The NIU will not do what software asked. Nothing else is the worse for it. */
export class Refusal extends Error {}
