export { permits, type Frames, type Need, type Permission } from './attraction-memory.ts';
export { capacityOf, type Geometry } from './geometry.ts';
export { MessageCodec, type Message } from './message.ts';
export { newCoherenceCounters, type Controller, type Demand, type Protocol } from './protocol.ts';
export { protocolNamed, protocols } from './registry.ts';
export { ProtocolError, type CellObserver } from './table.ts';
