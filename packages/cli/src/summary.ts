import {
  describeFault,
  formatBytes,
  formatCount,
  formatDuration,
  type Result,
} from '@floe/machine';
import { columns } from './columns.ts';
import { describeBadLink } from './routers/display.ts';
import { dataflowParts } from './summary/dataflow.ts';
import { memoryParts } from './summary/shared-memory.ts';

const LONGEST_OUTPUT = 200;
const MOST_BAD_LINKS = 5;

/** The few lines that a person reads after a run. */
export function summarise(result: Result, folder: string): string {
  const { config, time, totals, routers, dataflow } = result;
  const words =
    config.arguments ?? Object.entries(config.params).map(([name, value]) => `${name}=${value}`);
  const processes = new Set([...result.nodes, ...routers].flatMap(({ pid }) => pid ?? [])).size;
  const engine =
    config.engine === 'sim' ? 'simulated' : formatCount(processes, 'process', 'processes');
  const output = JSON.stringify(result.output);
  const { design, memory, work } = dataflow ? dataflowParts(result, dataflow) : memoryParts(result);

  const rows = [
    [
      'machine',
      `${formatCount(config.nodes, 'node')} and ${formatCount(routers.length, 'router')} (${engine}), ${design}, seed ${config.seed}`,
    ],
    ...memory,
    result.output !== null && [
      config.sources ? 'exit status' : 'output',
      output.length > LONGEST_OUTPUT ? `${output.slice(0, LONGEST_OUTPUT)}…` : output,
    ],
    [
      'time',
      `${formatDuration(time.modelledNs / 1e6)} modelled; ${formatDuration(time.runMs)} wall, after ${formatDuration(time.startupMs)} to start`,
    ],
    ...work,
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
