export type { Reach } from './connection.ts';
export type { Message } from './message.ts';
export { Niu, SystemQueue, type Firmware } from './niu.ts';
export { SerialResource, type Timebase, type Timer } from './timebase.ts';
