export type { Message } from './message.ts';
export { Niu, SystemQueue, type Firmware } from './niu.ts';
export { SerialResource, type Timebase } from './timebase.ts';
