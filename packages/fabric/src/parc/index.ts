export { Butterfly } from './butterfly.ts';
export type { Receiver, Sender } from './link.ts';
export {
  encodeParcPacket,
  hasGoodCheck,
  PARC_PACKET_BYTES,
  routeOf,
  type ParcPacket,
} from './packet.ts';
export { PARC_BUFFERS, ParcSwitch } from './switch.ts';
export { PARC_TIMING, type ParcTiming } from './timing.ts';
export { Transmitter } from './transmitter.ts';
