/** What an engine gives a node, and what nodes do alike whichever processor they have. */
import { nodeName, type Port, type Topology } from '@floe/fabric';
import type { Niu, Reach, Timebase } from '@floe/niu';
import type { Config } from '../config.ts';
import { plannedFaults } from '../faults/chaos.ts';
import { PacketFaults } from '../faults/packet-faults.ts';
import type { Notice } from './control.ts';
import type { Scheduler } from './processor-calls.ts';

/** Even a healthy peer takes some ticks to acknowledge. */
const LEAST_PATIENCE_TICKS = 25;

export interface NodeEngine {
  topology: Topology;
  timebase: Timebase;
  scheduler: Scheduler;
  notify(notice: Notice): void;
}

export const reachOf = (id: number, config: Config, engine: NodeEngine): Reach => ({
  paths: (peer) => engine.topology.paths(id, peer),
  patienceMs: Math.max(
    config.unreachableAfterMs,
    LEAST_PATIENCE_TICKS * engine.timebase.timer.tickMs,
  ),
  silent: (peer) => engine.notify({ kind: 'silent', peer }),
});

/** An NIU's end of its link, with the faults that strike what arrives there. */
export function attach(
  niu: Niu,
  config: Config,
  { topology, timebase: { timer } }: NodeEngine,
): { faults: PacketFaults; ports: readonly Port[] } {
  const { seed, buffers } = config;
  const faults = new PacketFaults({
    faults: plannedFaults(config),
    topology,
    seed,
    buffers,
    timer,
  });
  return { faults, ports: faults.guard(nodeName(niu.node), [niu.transport]) };
}

/** The NIU's part of a node's status, by which the machine is known to be at rest. */
export function trafficOf({ transport, transmitUnit, received, drained }: Niu) {
  const { discards, duplicates } = transport.counters;
  return { sent: transmitUnit.messages, received, transport: { discards, duplicates }, drained };
}

export const niuCountersOf = ({
  counters,
  transmitUnit,
  transport,
}: Niu): Record<string, number> => ({
  ...counters,
  messages: transmitUnit.messages,
  ...transport.counters,
});
