/** The result of a run: what `--json` prints and `result.json` stores. */
import { WORD_BYTES } from '@floe/dataflow';
import { fatTree, type Topology } from '@floe/fabric';
import { Histogram, percentile, TALLY_LENGTH, type ParamValue } from '@floe/processor';
import { blockBytesOf, protocolOf, type Config } from '../config.ts';
import {
  cyclesOf,
  dataflowResultOf,
  dataflowTotalsOf,
  type DataflowResult,
  type DataflowTotals,
} from '../dataflow/totals.ts';
import type { FaultRecord } from '../faults/schedule.ts';
import { badLinks, type BadLink } from '../maintenance/bad-links.ts';
import { inCamelCase } from '../input/protocol-options.ts';
import { profileOf, type Profile } from '../profile/profile.ts';
import type { NodeTrace } from '../profile/tracer.ts';
import { watchedIn, type Watched } from '../profile/watched.ts';
import { sizeMemory } from '../sizing.ts';
import type { Failure, Report } from './control.ts';
import { countersOf, type Counters } from './counters.ts';
import type { Job } from './job.ts';
import { taskTotalsOf, type TaskTotals } from './task-totals.ts';
import { namedCountersOf, type NamedCounters } from './ledger.ts';
import { mergeTimelines, type TimelineReport } from './timeline.ts';

export const RESULT_SCHEMA = 1;

interface Percentiles {
  p50: number;
  p99: number;
}

interface Process {
  name: string;
  /** Null if it never started. A member that was lost has no counters. */
  pid: number | null;
}

/** What a C program was made from and given. A dataflow program has only the arguments. */
export interface CommandLine {
  sources: string[];
  compilerFlags: string[];
  arguments: string[];
}

export interface Result extends NamedCounters {
  schema: typeof RESULT_SCHEMA;
  verdict: 'pass' | 'fail' | 'aborted';
  error: Failure | null;
  config: Omit<Config, 'protocolOptions'> & {
    program: string;
    params: Record<string, ParamValue>;
  } & Partial<CommandLine>;
  output: unknown;
  stdout: string;
  stderr: string;
  time: { startupMs: number; runMs: number; modelledNs: number };
  totals: Counters;
  /** Only a program of tasks has this, here and for each node. */
  tasks?: TaskTotals;
  /** Likewise for a dataflow program. */
  dataflow?: DataflowResult;
  missLatency: { wallUs: Percentiles; modelledNs: Percentiles };
  memory: {
    sharedBytes: number;
    bytesPerNode: number;
    sets: number;
    ways: number;
    pressure: number;
  };
  nodes: (Process &
    Partial<
      Counters & { runMs: number; modelledNs: number; tasks: TaskTotals; dataflow: DataflowTotals }
    >)[];
  routers: (Process & { packets?: number; errors?: number; packetsByPort?: number[] })[];
  /** Absent from results that earlier releases stored. */
  badLinks?: BadLink[];
  faults: FaultRecord[];
  progress: TimelineReport;
  /** Left out if no node reported, and from results that earlier releases stored. */
  profile?: Profile;
  watched?: Watched[];
  /** Each node's events, on their way to `trace.json`. They are not stored here. */
  traces?: (NodeTrace | null)[];
  traceHash: string | null;
}

/** What the supervisor saw. */
export interface Outcome {
  failure: Failure | undefined;
  output: unknown;
  stdout: string;
  stderr: string;
  startupMs: number;
  reports: ReadonlyMap<string, Report>;
  pids: ReadonlyMap<string, number>;
  faults: readonly FaultRecord[];
}

const rounded = (value: number) => Math.round(value * 1000) / 1000;

function verdictOf(failure: Failure | undefined): Result['verdict'] {
  if (!failure) return 'pass';
  return failure.kind === 'program' || failure.kind === 'verification' ? 'fail' : 'aborted';
}

/** The longest of the regions that nodes marked or, if none did, the longest run. */
function timeOf(reports: readonly Report[]): { runMs: number; modelledNs: number } {
  const all = reports.flatMap(({ processor }) => processor ?? []);
  const timed = all.some(({ marked }) => marked) ? all.filter(({ marked }) => marked) : all;
  return {
    runMs: rounded(Math.max(0, ...timed.map(({ runMs }) => runMs))),
    modelledNs: Math.round(Math.max(0, ...timed.map(({ modelledNs }) => modelledNs))),
  };
}

function latencyOf(reports: readonly Report[]): Result['missLatency'] {
  const tally = Array.from({ length: TALLY_LENGTH }, (_, index) =>
    reports.reduce((sum, { processor }) => sum + (processor?.tally[index] ?? 0), 0),
  );
  const percentiles = (read: (fraction: number) => number) => ({ p50: read(0.5), p99: read(0.99) });
  return {
    wallUs: percentiles(
      (fraction) => Math.round(percentile(tally, Histogram.wall, fraction)) / 1000,
    ),
    modelledNs: percentiles((fraction) =>
      Math.round(percentile(tally, Histogram.modelled, fraction)),
    ),
  };
}

/** A C program's shared data is whatever it touched. A dataflow program's is the most that its heap held. */
function memoryOf({ config, program }: Job, reports: readonly Report[]): Result['memory'] {
  if (program.kind === 'dataflow') {
    const words = reports.reduce(
      (sum, { dataflow }) => sum + (dataflow?.counters.heapWords ?? 0),
      0,
    );
    const [sharedBytes, bytesPerNode] = [words * WORD_BYTES, config.amSize!];
    const pressure = sharedBytes / (config.nodes * bytesPerNode);
    return { sharedBytes, bytesPerNode, sets: 0, ways: 0, pressure };
  }
  const { sets, ways } = sizeMemory(config, program).memory;
  const blocks =
    program.kind === 'script'
      ? program.blocks
      : reports.reduce((sum, { status }) => sum + (status?.firstTouches ?? 0), 0);
  return {
    sharedBytes: blocks * blockBytesOf(config),
    bytesPerNode: sets * ways * blockBytesOf(config),
    sets,
    ways,
    pressure: blocks / (config.nodes * sets * ways),
  };
}

function configOf({ config: { protocolOptions, ...common }, program }: Job): Result['config'] {
  const config = { ...common, ...inCamelCase(protocolOptions) };
  if (program.kind === 'script')
    return { program: program.name, params: program.params, ...config };
  if (program.kind === 'dataflow')
    return { program: program.name, params: {}, arguments: program.values.map(String), ...config };
  const { name, sources, compilerFlags } = program;
  return {
    program: name,
    params: {},
    sources,
    compilerFlags,
    arguments: program.arguments,
    ...config,
  };
}

/** The result of a run of which nothing is known but why it failed. */
export function unknownResult(job: Job, failure: Failure): Result {
  const nothing = {
    output: null,
    stdout: '',
    stderr: '',
    startupMs: 0,
    reports: new Map(),
    pids: new Map(),
    faults: [],
  };
  return resultOf(job, fatTree(job.config.nodes), { failure, ...nothing });
}

export function resultOf(job: Job, topology: Topology, outcome: Outcome): Result {
  const { failure, reports, pids } = outcome;
  const profile = profileOf(
    job,
    topology.nodes.flatMap((name): [string, Report][] =>
      reports.has(name) ? [[name, reports.get(name)!]] : [],
    ),
  );
  const { tracing } = job;
  const traces = topology.nodes.map((name) => reports.get(name)?.trace);
  const protocol = protocolOf(job.config);
  const ofNodes = topology.nodes.flatMap((name) => reports.get(name) ?? []);
  const process = (name: string) => ({
    name,
    pid: reports.get(name)?.pid ?? pids.get(name) ?? null,
  });
  const tasksOf = (some: readonly Report[]) =>
    job.config.scheduling && { tasks: taskTotalsOf(some, timeOf(ofNodes).modelledNs) };
  const { program, config } = job;
  const measured = ofNodes.flatMap(({ dataflow }) => dataflow ?? []);
  return {
    schema: RESULT_SCHEMA,
    verdict: verdictOf(failure),
    error: failure ?? null,
    config: configOf(job),
    output: outcome.output,
    stdout: outcome.stdout,
    stderr: outcome.stderr,
    time: { startupMs: rounded(outcome.startupMs), ...timeOf(ofNodes) },
    totals: countersOf(ofNodes, protocol),
    ...tasksOf(ofNodes),
    ...(program.kind === 'dataflow' && {
      dataflow: dataflowResultOf(measured, config, program.graph),
    }),
    ...namedCountersOf(ofNodes, job.config),
    missLatency: latencyOf(ofNodes),
    memory: memoryOf(job, ofNodes),
    nodes: topology.nodes.map((name) => {
      const report = reports.get(name);
      return {
        ...process(name),
        ...(report && {
          ...timeOf([report]),
          ...countersOf([report], protocol),
          ...tasksOf([report]),
          ...(report.dataflow && {
            dataflow: dataflowTotalsOf([report.dataflow], config, cyclesOf(measured)),
          }),
        }),
      };
    }),
    routers: topology.switches.map(({ name }) => {
      const { counters, ports } = reports.get(name) ?? {};
      const packetsByPort = ports?.map(({ measured }) => measured);
      return { ...process(name), ...counters, ...(packetsByPort && { packetsByPort }) };
    }),
    badLinks: badLinks(topology, {
      ports: (router) => reports.get(router)?.ports,
      counters: (node) => reports.get(node)?.status?.transport,
    }),
    faults: outcome.faults.map((fault, index) => ({
      ...fault,
      count: [...reports.values()].reduce(
        (sum, { struck }) => sum + (struck[index] ?? 0),
        fault.count,
      ),
    })),
    progress: mergeTimelines(ofNodes.flatMap(({ timeline }) => timeline ?? [])),
    ...(profile && { profile }),
    ...(tracing?.watched.length && { watched: watchedIn(tracing, traces) }),
    ...(tracing?.everything && { traces: traces.map((trace) => trace ?? null) }),
    traceHash: null,
  };
}
