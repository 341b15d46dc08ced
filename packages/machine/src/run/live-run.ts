import type { Topology } from '@floe/fabric';
import type { Config } from '../config.ts';
import { describeFault, MOST_FAULTS, type Fault } from '../faults/fault.ts';
import type { FaultSchedule } from '../faults/schedule.ts';
import { InputError, quoted } from '../input/input-error.ts';
import type { Findings } from './findings.ts';
import type { Activity } from './node-status.ts';
import type { Roll } from './roll.ts';
import type { Watch } from './watch.ts';

const OUTPUT_CHARACTERS = 2000;

/** A running machine at one moment. */
export interface Glimpse {
  elapsedMs: number;
  /** What a node's `work` counts. */
  unit: [one: string, many: string];
  nodes: { name: string; state: Activity['kind'] | 'paused'; work: number }[];
  /** The faults in force. One with a `target`, a link or router, can be mended. */
  faults: { text: string; target: string | null }[];
  /** The routers that have no process, whether or not a fault still keeps them down. */
  down: string[];
  unreachableAfterMs: number;
  /** The end of what the program has printed. */
  stdout: string;
  stderr: string;
}

interface Parts {
  config: Config;
  topology: Topology;
  faults: FaultSchedule;
  findings: Findings;
  roll: Roll;
  watch: Watch;
}

const targetOf = ({ kind, link, router }: Fault) => (kind === 'link-down' ? link : router) ?? null;

/** What a user can see of a run, and do to it, as it goes. It does no work until it is asked. */
export class LiveRun {
  constructor(private readonly parts: Parts) {}

  glimpse(): Glimpse {
    const { config, topology, faults, findings, roll, watch } = this.parts;
    const { paused } = faults.outages;
    const present = new Set(roll.present);
    return {
      elapsedMs: faults.elapsedMs,
      unit: config.match ? ['instruction', 'instructions'] : ['miss', 'misses'],
      nodes: topology.nodes.map((name, id) => ({
        name,
        state: paused.has(name) ? 'paused' : (watch.latest[id]?.activity.kind ?? 'running'),
        work: watch.latest[id]?.instructions ?? watch.latest[id]?.misses ?? 0,
      })),
      faults: faults.active.map((fault) => ({
        text: describeFault(fault),
        target: targetOf(fault),
      })),
      down: topology.members.filter((member) => !present.has(member)),
      unreachableAfterMs: config.unreachableAfterMs,
      stdout: findings.printed.stdout.text.slice(-OUTPUT_CHARACTERS),
      stderr: findings.printed.stderr.text.slice(-OUTPUT_CHARACTERS),
    };
  }

  /** Closes a link or crashes a router, until it is mended. */
  break(target: string): void {
    const { faults } = this.parts;
    if (faults.active.some((fault) => targetOf(fault) === target)) return;
    if (faults.records.length >= MOST_FAULTS)
      throw new InputError(`a run is limited to ${MOST_FAULTS} faults`);
    faults.add(this.outageOf(target));
  }

  mend(target: string): void {
    this.parts.faults.lift((fault) => targetOf(fault) === target);
  }

  private outageOf(target: string): Fault {
    const { links, switches } = this.parts.topology;
    if (links.some(({ name }) => name === target)) return { kind: 'link-down', link: target };
    if (switches.some(({ name }) => name === target))
      return { kind: 'router-crash', router: target };
    throw new InputError(`this machine has no link or router ${quoted(target)}`);
  }
}
