export {
  fatTree,
  linkAt,
  nodeName,
  type Endpoint,
  type LinkPlan,
  type SwitchPlan,
  type Topology,
} from './fat-tree.ts';
export { Fifo } from './fifo.ts';
export type { Port, Wire } from './link.ts';
export { MIN_BUFFERS, Output, OUTPUT_STATES } from './output.ts';
export * from './packet.ts';
export * from './parc/index.ts';
export * from './parcel.ts';
export { ControlBit, PORT_CONTROL_BITS } from './control-word.ts';
export { ERROR_KINDS, SIGNAL_ERRORS } from './error-counters.ts';
export { PORTS } from './port-settings.ts';
export { Address, objectionTo, readRegister, Status, writeRegister } from './registers.ts';
export { STATISTICS } from './statistics.ts';
export { ArcticSwitch, MODES } from './switch.ts';
export { INPUT_STATES } from './switch-port.ts';
export { pathThrough } from './path.ts';
