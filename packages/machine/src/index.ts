// The engines build on this package alone, so it passes on what they need from those below.
export {
  HeapFrames,
  permits,
  protocolNamed,
  protocols,
  storageOf,
  type CellObserver,
  type CellPort,
  type Demand,
  type Geometry,
  type Protocol,
} from '@floe/coherence';
export {
  Address,
  ArcticSwitch,
  ENVELOPE_BYTES,
  fatTree,
  Fifo,
  MAX_PACKET_BYTES,
  MIN_PACKET_BYTES,
  linkAt,
  modelledBytesOf,
  pathThrough,
  MODES,
  objectionTo,
  PORTS,
  SIGNAL_ERRORS,
  Status,
  type Endpoint,
  type LinkPlan,
  type Parcel,
  type Port,
  type Topology,
  type Wire,
} from '@floe/fabric';
export type { Timebase, Timer } from '@floe/niu';
export {
  FOLDER_FD,
  Random,
  type FileCall,
  type FileReply,
  type Mailbox,
  type MemoryCall,
} from '@floe/processor';

export { CarriedTime } from './carried-time.ts';
export {
  blockBytesOf,
  configSchema,
  DEEP_BUFFERS,
  LIMITS,
  memoryKindOf,
  protocolOf,
  type Config,
} from './config.ts';
export { costTable, defaultCosts, type Costs } from './costs.ts';
export {
  fromPageSchema,
  type DashboardView,
  type FinishedJob,
  type FromPage,
  type JobLabel,
  type Menu,
  type Order,
  type RunningJob,
  type ToPage,
} from './dashboard-frames.ts';
export { readConfigFile, type ConfigFile, type GivenParam } from './input/config-file.ts';
export { at, InputError, listed, oneOf, quoted } from './input/input-error.ts';
export {
  configure,
  describeProtocol,
  forProgram,
  optionNames,
  PROTOCOL_OPTIONS,
  options,
  readSettings,
  type Given,
  type Settings,
} from './input/options.ts';
export { inCamelCase, protocolFlags, settingsIn } from './input/protocol-options.ts';
export { paramsInWords, resolveParams } from './input/params.ts';
export {
  formatBytes,
  formatCount,
  formatDuration,
  parseBytes,
  parseFraction,
  parseInteger,
  parseNumber,
} from './input/quantities.ts';
export { readResult, resultPathOf } from './input/result-file.ts';
export { readBinaryFile, readTextFile } from './input/text-file.ts';
export { expandChaos, plannedFaults } from './faults/chaos.ts';
export { describeFault, faultKinds, type Fault } from './faults/fault.ts';
export { NO_OUTAGES, type Outages } from './faults/outages.ts';
export { PacketFaults } from './faults/packet-faults.ts';
export { FaultSchedule, type FaultRecord } from './faults/schedule.ts';
export { faultInFlag, readFaultFile, resolveFaults, type GivenFault } from './input/fault-plan.ts';
export { checkHostMemory } from './host-memory.ts';
export { HostTimer } from './host-timer.ts';
export { badLinks, type BadLink } from './maintenance/bad-links.ts';
export {
  answerSchema,
  operationSchema,
  portControlNames,
  type Answer,
  type Operation,
} from './maintenance/operation.ts';
export type { PortReading, Reading } from './maintenance/reading.ts';
export { control } from './memory-control.ts';
export { Node, type NodeParts } from './node.ts';
export { compiledExtents, extentsOf } from './profile/extents.ts';
export type { Profile } from './profile/profile.ts';
export { MOST_EVENTS, type NodeTrace, type TraceEvent, type Tracing } from './profile/tracer.ts';
export type { Watched } from './profile/watched.ts';
export { commandSchema, noticeSchema, type Command, type Notice } from './run/control.ts';
export { failureOfMachine, withProgramFrames } from './run/failures.ts';
export { fileCallSchema, fileReplySchema } from './run/file-calls.ts';
export { jobSchema, type Job } from './run/job.ts';
export type { Glimpse, LiveRun } from './run/live-run.ts';
export type { Member } from './run/member.ts';
export { createNode } from './run/create-node.ts';
export { dataflowOptionsOf } from './dataflow/config.ts';
export type { Scheduler } from './run/processor-calls.ts';
export { unknownResult, type CommandLine, type Result } from './run/result.ts';
export { RouterMember } from './run/router-member.ts';
export { noFiles, type Engine, type Progress, type RunRequest } from './run/request.ts';
export { TaskService, type TaskParts } from './run/services/tasks.ts';
export { Supervisor } from './run/supervisor.ts';
export { sizeMemory } from './sizing.ts';
export { openLog, type Log } from './log.ts';
export { VERSION } from './version.ts';
