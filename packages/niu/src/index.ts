export { newMessagingCounters, Refusal, type NiuCosts } from './core.ts';
export type { Message } from './message.ts';
export { describeQueue, OrderingSet, SystemQueue, type QueueName } from './names.ts';
export { Niu } from './niu.ts';
export {
  bytesOf,
  MAX_TAG_ON_BYTES,
  wordsOf,
} from './queues/formats.ts';
export type { QueuePair } from './queues/program-queues.ts';
export { TAG_ON_AREA_BYTES } from './queues/transmit-queue.ts';
export type { Firmware } from './service-processor.ts';
export { SerialResource, type Timebase, type Timer } from './timebase.ts';
export type { Reach } from './transport/connection.ts';
