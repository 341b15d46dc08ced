export {
  fatTree,
  nodeName,
  type Endpoint,
  type LinkPlan,
  type SwitchPlan,
  type Topology,
} from './fat-tree.ts';
export { Fifo } from './fifo.ts';
export type { Port, Wire } from './link.ts';
export { MIN_BUFFERS, Output } from './output.ts';
export * from './packet.ts';
export * from './parc/index.ts';
export * from './parcel.ts';
export { ArcticSwitch } from './switch.ts';
