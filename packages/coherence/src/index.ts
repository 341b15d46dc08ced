export { permits, type Frames, type Need, type Permission } from './attraction-memory.ts';
export { capacityOf, SetOverflow, homeOf, type Geometry } from './geometry.ts';
export { MessageCodec, renameMessage, type Message, type Renaming } from './message.ts';
export {
  disturbs,
  newCoherenceCounters,
  storageOf,
  type Controller,
  type Demand,
  type Protocol,
  type ProtocolOption,
  type ProtocolSettings,
} from './protocol.ts';
export * from './tasks/index.ts';
export { CELL_BYTES, homeOfCell, MOST_CELLS, type CellPort } from './write-once/cells.ts';
export type { Saved as SavedCells } from './write-once/controller.ts';
export { SecondWrite } from './write-once/second-write.ts';
export { protocolNamed, protocols } from './registry.ts';
export { ProtocolError, type AnyTable, type CellObserver } from './table.ts';
export { HeapFrames } from './heap-frames.ts';
export { ProgramFault } from './program-fault.ts';
export { Columns } from './columns.ts';
export type { Subscription } from './curiosity.ts';
export { Ledger, LEDGER, ledgerKey, type Heading } from './ledger.ts';
