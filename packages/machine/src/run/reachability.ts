import type { Topology } from '@floe/fabric';
import type { Timer } from '@floe/niu';
import { describeFault } from '../faults/fault.ts';
import { cutOffBy, isOutage } from '../faults/outages.ts';
import type { FaultRecord, FaultSchedule } from '../faults/schedule.ts';
import { listed } from '../input/input-error.ts';
import { formatDuration } from '../input/quantities.ts';
import type { Failure } from './control.ts';

/** Why a run cannot go on, and the nodes that it has lost. */
export interface Loss {
  failure: Failure;
  nodes: readonly string[];
}

/** Decides when silence has lasted too long, and whom to name. */
export class Reachability {
  private readonly timed = new Set<FaultRecord>();

  constructor(
    private readonly topology: Topology,
    private readonly faults: FaultSchedule,
    private readonly patienceMs: number,
    private readonly timer: Timer,
    private readonly giveUp: (loss: Loss) => void,
  ) {}

  /** A node's transport has had no acknowledgement from a peer. */
  silent(node: string, peer: string, present: readonly string[]): void {
    const { records, active, elapsedMs } = this.faults;
    // A paused node backs traffic up for everyone, and will be back. The transport will call again.
    const recent = ({ beganMs, endedMs }: FaultRecord) =>
      beganMs !== null && (endedMs ?? Infinity) > elapsedMs - this.patienceMs;
    if (records.some((record) => record.kind === 'node-pause' && recent(record))) return;
    const cutOff = cutOffBy(active, this.topology);
    const gone = this.topology.switches
      .map(({ name }) => name)
      .filter((name) => !present.includes(name));
    if (cutOff.length === 0 && gone.length > 0)
      return this.lose(gone, 'no packet has got round, and no process has rejoined,');
    if (cutOff.length === 0)
      return this.lose([peer], `the network has carried nothing from ${node} to it and back`);
    const outages = active.filter(isOutage).map(describeFault);
    this.lose(cutOff, `${listed(outages, 'and')} cut the network, and no packet has crossed`);
  }

  /** A member does not answer on its control connection. */
  unresponsive(member: string): void {
    this.lose([member], 'its process has not answered the launcher');
  }

  /** A pause with an end is waited for, however long. One without is not. */
  faultsChanged(): void {
    for (const record of this.faults.active) {
      if (record.kind !== 'node-pause' || record.forMs !== undefined || this.timed.has(record))
        continue;
      this.timed.add(record);
      this.timer.after(this.patienceMs, () => this.lose([record.node!], 'it has been paused'));
    }
  }

  private lose(members: readonly string[], cause: string): void {
    const subject = `${listed(members, 'and')} ${members.length > 1 ? 'are' : 'is'} unreachable`;
    const message = `${subject}: ${cause} for ${formatDuration(this.patienceMs)} (--unreachable-after).`;
    this.giveUp({
      failure: { kind: 'unreachable', message },
      nodes: members.filter((member) => this.topology.nodes.includes(member)),
    });
  }
}
