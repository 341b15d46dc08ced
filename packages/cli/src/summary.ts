import {
  blockBytesOf,
  describeFault,
  formatBytes,
  formatCount,
  formatDuration,
  memoryKindOf,
  protocolFlags,
  protocolNamed,
  settingsIn,
  type Result,
} from '@floe/machine';
import { columns } from './columns.ts';
import { describeBadLink } from './routers/display.ts';

const LONGEST_OUTPUT = 200;
const MOST_BAD_LINKS = 5;
const MOST_NAMES = 8;

/** The few lines that a person reads after a run. */
export function summarise(result: Result, folder: string): string {
  const { config, time, totals, missLatency, memory, routers } = result;
  const words =
    config.arguments ?? Object.entries(config.params).map(([name, value]) => `${name}=${value}`);
  const processes = new Set([...result.nodes, ...routers].flatMap(({ pid }) => pid ?? [])).size;
  const engine =
    config.engine === 'sim' ? 'simulated' : formatCount(processes, 'process', 'processes');
  const output = JSON.stringify(result.output);
  const misses = totals.readMisses + totals.writeMisses;
  const accesses = totals.reads + totals.writes;
  const percent = (fraction: number) => `${Number((100 * fraction).toPrecision(2))}%`;
  const units =
    memoryKindOf(config) === 'mutable'
      ? `${formatBytes(config.blockSize)} blocks`
      : formatCount(memory.sharedBytes / blockBytesOf(config), 'cell');

  const rows = [
    [
      'machine',
      `${formatCount(config.nodes, 'node')} and ${formatCount(routers.length, 'router')} (${engine}), ${[config.protocol, ...protocolFlags(config.protocol, settingsIn(config))].join(' ')}, seed ${config.seed}`,
    ],
    [
      'memory',
      `${formatBytes(memory.sharedBytes)} shared, in ${units}; ${formatBytes(memory.bytesPerNode)} a node, ${percent(memory.pressure)} pressure`,
    ],
    result.output !== null && [
      config.arguments ? 'exit status' : 'output',
      output.length > LONGEST_OUTPUT ? `${output.slice(0, LONGEST_OUTPUT)}…` : output,
    ],
    [
      'time',
      `${formatDuration(time.modelledNs / 1e6)} modelled; ${formatDuration(time.runMs)} wall, after ${formatDuration(time.startupMs)} to start`,
    ],
    [
      'misses',
      `${formatCount(totals.readMisses, 'read')} and ${formatCount(totals.writeMisses, 'write')} in ${formatCount(accesses, 'access', 'accesses')}`,
    ],
    misses > 0 && [
      'median miss',
      `${formatDuration(missLatency.modelledNs.p50 / 1e6)} modelled; ${formatDuration(missLatency.wallUs.p50 / 1e3)} wall`,
    ],
    [
      'coherence',
      (['invalidation', 'eviction', 'relocation'] as const)
        .map((name) => formatCount(totals[`${name}s`], name))
        .join(', '),
    ],
    ...protocolRows(result),
    ...taskRows(result),
    ...cachingRows(result),
    [
      'network',
      `${formatCount(totals.messages, 'message')} in ${formatCount(totals.packets, 'packet')}, ${formatCount(totals.retransmits, 'retransmission')}`,
    ],
    ...messagingRows(result),
    ...faultRows(result),
    ...badLinkRows(result),
    result.traceHash !== null && ['trace hash', result.traceHash],
    ['saved in', folder],
  ];
  return `${result.verdict.toUpperCase()} ${[config.program, ...words].join(' ')}\n${columns(rows.filter((row) => row !== false))}\n`;
}

function protocolRows({ config, totals }: Result): string[][] {
  const { counters = {} } = protocolNamed(config.protocol, null, settingsIn(config));
  const texts = Object.entries(counters).map(
    ([name, words]) => `${(totals[name as 'messages'] ?? 0).toLocaleString('en-US')} ${words}`,
  );
  return texts.length > 0 ? [[config.protocol, texts.join(', ')]] : [];
}

function taskRows({ tasks, config, nodes }: Result): string[][] {
  if (!tasks) return [];
  const working = nodes.filter((node) => node.tasks?.executions).length;
  const where = `${formatCount(tasks.executions, 'execution')} on ${formatCount(working, 'node')}`;
  return [
    ['tasks', `${where}, ${formatCount(tasks.migrations, 'migration')} under ${config.scheduling}`],
  ];
}

function cachingRows({ tints = [], curiosity = [] }: Result): string[][] {
  const number = (count: number) => count.toLocaleString('en-US');
  const ofTints = tints.map(({ name, hits, misses, relocations, overrides }) => {
    const rate =
      hits === undefined ? '' : ` (${((100 * hits) / (hits + misses || 1)).toFixed(2)}% hits)`;
    return [
      'tint',
      `${name}: ${formatCount(misses, 'miss', 'misses')}${rate}, ${formatCount(relocations, 'relocation')}, ${formatCount(overrides, 'override')}`,
    ];
  });
  const ofRegions = curiosity.map(({ name, offered, taken, used, bytes }) => [
    'curiosity',
    `${name}: ${number(offered)} offered, ${number(taken)} taken, ${number(used)} used; ${formatBytes(bytes)} pushed`,
  ]);
  return [...ofTints.slice(0, MOST_NAMES), ...ofRegions.slice(0, MOST_NAMES)];
}

function messagingRows({ totals: { messaging } }: Result): string[][] {
  if (!messaging) return [];
  const { dmaBytes, dispatches, dispatchLatencyNs } = messaging;
  const some = (count: number, name: string) => (count > 0 ? [formatCount(count, name)] : []);
  const parts = {
    'NIU queues': [
      ...some(messaging.sendFaults, 'send fault'),
      ...some(messaging.diverted, 'diverted message'),
      ...some(messaging.throttles, 'throttle'),
      ...some(messaging.dropped, 'dropped message'),
    ],
    DMA: dmaBytes > 0 ? [formatBytes(dmaBytes)] : [],
    handlers: [
      ...some(dispatches, 'run').map(
        (runs) =>
          `${runs}, after a mean wait of ${formatDuration(dispatchLatencyNs / dispatches / 1e6)}`,
      ),
      ...some(messaging.replays, 'replay'),
      ...some(messaging.handlerErrors, 'error'),
    ],
  };
  return Object.entries(parts).flatMap(([name, texts]) =>
    texts.length > 0 ? [[name, texts.join(', ')]] : [],
  );
}

/** When each fault was in force, how often it struck, and what the machine did about them all. */
export function faultRows({ faults, totals }: Result): string[][] {
  if (faults.length === 0) return [];
  const rows = faults.map((fault) => {
    const { beganMs, endedMs, count } = fault;
    if (beganMs === null) return ['fault', `${describeFault(fault)}: never began`];
    const span = `${formatDuration(beganMs)} to ${endedMs === null ? 'the end' : formatDuration(endedMs)}`;
    return ['fault', `${describeFault(fault)}: from ${span}, struck ${formatCount(count, 'time')}`];
  });
  const work = [
    formatCount(totals.retransmits, 'retransmission'),
    formatCount(totals.probes, 'probe'),
    formatCount(totals.discards, 'discard'),
    formatCount(totals.duplicates, 'duplicate'),
    formatCount(totals.reroutes, 'reroute'),
  ];
  return [...rows, ['recovery', work.join(', ')]];
}

function badLinkRows({ badLinks = [] }: Result): string[][] {
  const rows = badLinks.slice(0, MOST_BAD_LINKS).map((link) => ['bad link', describeBadLink(link)]);
  const others = badLinks.length - rows.length;
  return others > 0 ? [...rows, ['', `and ${others} more, under badLinks in result.json`]] : rows;
}

/** An experiment in which a fault never struck has shown nothing about that fault. */
export function warningsAbout({ faults }: Result): string[] {
  return faults
    .filter(({ count }) => count === 0)
    .map(
      (fault) =>
        `the fault ${describeFault(fault)} never struck: ${fault.beganMs === null ? 'the run ended before it began' : 'it hit no packet'}.`,
    );
}
