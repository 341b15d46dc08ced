export type { CellCall } from './cells/calls.ts';
export * from './file-calls.ts';
export { fingerprintOf, layOut, type Layout, type MemoryKind, type Region } from './layout.ts';
export type { MemoryCall } from './memory-control/calls.ts';
export { Op, type Mailbox, type Note, type WaitReason, type Watch } from './mailbox.ts';
export {
  bytesNeededFor,
  MAX_NODE_MEMORY_BYTES,
  tablesFor,
  type MemoryPlan,
} from './node-memory.ts';
export type { Dispatch, HandlerEnd, NiuCall, Received } from './messages/calls.ts';
export { DELIVERIES } from './messages/delivery.ts';
export { ProgramThread } from './program-thread.ts';
export * from './program.ts';
export type { Question, Reply, Topics } from './questions.ts';
export { Random } from './random.ts';
export type { ProcessorCosts } from './setup.ts';
export type { SharedFrames } from './shared-frames.ts';
export { spanOf } from './span.ts';
export {
  bucketsOf,
  Count,
  DispatchCount,
  Histogram,
  percentile,
  Spent,
  TALLY_LENGTH,
} from './tally.ts';
export type { ReadyFrame, TaskCall } from './tasks/calls.ts';
export * from './wasm/abi.ts';
export { kernelBlocks } from './wasm/address-space.ts';
export { ALLOCATION_WORDS } from './wasm/allocation-log.ts';
export { WAITS, type WaitingThread } from './wasm/thread-table.ts';
