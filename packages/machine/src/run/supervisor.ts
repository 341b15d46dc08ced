import { fatTree, nodeName, type Topology } from '@floe/fabric';
import type { Timer } from '@floe/niu';
import type { FileCall } from '@floe/processor';
import { protocolOf } from '../config.ts';
import { plannedFaults } from '../faults/chaos.ts';
import type { Outages } from '../faults/outages.ts';
import { FaultSchedule } from '../faults/schedule.ts';
import { HostTimer } from '../host-timer.ts';
import { listed } from '../input/input-error.ts';
import { formatDuration } from '../input/quantities.ts';
import type { Command, Failure, Notice } from './control.ts';
import type { NodeStatus } from './node-status.ts';
import { diagnoseStall, linesOf } from './diagnosis.ts';
import { failureOfExit } from './failures.ts';
import { Findings } from './findings.ts';
import { LiveRun } from './live-run.ts';
import { MeasuredRegion } from './measured-region.ts';
import { Reachability, type Loss } from './reachability.ts';
import type { RunRequest } from './request.ts';
import type { Result } from './result.ts';
import { Roll } from './roll.ts';
import { Settling } from './settling.ts';
import { VigilWatch } from './vigil.ts';
import { Watch } from './watch.ts';

const MESSAGES_OVERTAKE =
  'floe: warning: the program passed messages, and with these protocol options a node that learns of a write that way may still read the old value\n';
const REPORT_PATIENCE_MS = 2000;
/** Beyond this, each node adds a second: a host starts only a few processes at a time. */
const STARTING_PATIENCE_MS = 60_000;

/** How a supervisor acts on a machine. */
export interface Controls {
  /** Commands and notices each arrive in order, and never within the call that sent them. */
  send(member: string, command: Command): void;
  inflict(outages: Outages): void;
  /** The clock that faults go by, if it is not the host's. */
  timer?: Timer;
}

/** Takes a job from start to result, under either engine. */
export class Supervisor {
  readonly topology: Topology;
  readonly result: Promise<Result>;
  /** For the members that cannot report their own. */
  readonly pids: Map<string, number>;
  /** For use while the program is `running`. */
  readonly live: LiveRun;
  private phase: 'starting' | 'running' | 'verifying' | 'reporting' | 'over' = 'starting';
  private passedMessages = false;
  /** From the result of a program that ends by coming to rest, until its processors finish. */
  private concluding = false;
  private barriers = 0;
  private fileCalls = 0;
  private readonly loading: Set<string>;
  private readonly finished = new Set<string>();
  private readonly findings: Findings;
  private readonly timer = new HostTimer();
  private readonly roll: Roll;
  private readonly region: MeasuredRegion;
  private readonly faults: FaultSchedule;
  private readonly reachability: Reachability;
  private readonly watch: Watch;
  private readonly vigils: VigilWatch | undefined;
  private readonly settling: Settling;
  private resolve!: (result: Result) => void;

  constructor(
    private readonly request: RunRequest,
    private readonly controls: Controls,
  ) {
    const { config } = request.job;
    const topology = (this.topology = fatTree(config.nodes));
    const faultTimer = controls.timer ?? this.timer;
    this.findings = new Findings(request, topology);
    this.pids = this.findings.pids;
    this.loading = new Set(topology.members);
    this.roll = new Roll(topology.members, (member, command) => controls.send(member, command));
    this.region = new MeasuredRegion(topology.nodes, (action) =>
      this.roll.tell({ kind: 'window', action }),
    );
    this.faults = new FaultSchedule(plannedFaults(config), faultTimer, () => this.applyFaults());
    this.reachability = new Reachability(
      topology,
      this.faults,
      config.unreachableAfterMs,
      faultTimer,
      (loss) => this.abandon(loss),
    );
    this.watch = new Watch(topology, config.unreachableAfterMs, this.timer, {
      ask: (member, peek) => controls.send(member, { kind: 'status', peek }),
      isExcused: (member) =>
        !this.roll.present.includes(member) || this.faults.outages.paused.has(member),
      round: (statuses, stalled) => this.review(statuses, stalled),
      unresponsive: (member) => this.reachability.unresponsive(member),
    });
    if (protocolOf(config).linearizable !== false) this.vigils = new VigilWatch();
    this.settling = new Settling(topology.nodes, faultTimer, (node) =>
      controls.send(node, { kind: 'settle' }),
    );
    const { faults, findings, roll, watch } = this;
    this.live = new LiveRun({ config, topology, faults, findings, roll, watch });
    this.result = new Promise((resolve) => (this.resolve = resolve));
    if (request.signal.aborted) this.timer.after(0, this.interrupt);
    request.signal.addEventListener('abort', this.interrupt);
    request.progress({ phase: 'starting', misses: 0, finishedNodes: 0 });
    this.timer.after(STARTING_PATIENCE_MS + 1000 * config.nodes, () => {
      const message = `${listed([...this.loading].slice(0, 10), 'and')} never became ready.`;
      if (this.phase === 'starting') this.end({ kind: 'unreachable', message });
    });
  }

  /** Whether the program has started, and not yet ended well or badly. */
  get running(): boolean {
    return this.phase === 'running' || this.phase === 'verifying';
  }

  get ending(): boolean {
    return this.phase === 'reporting' || this.phase === 'over';
  }

  /** Whether a program is waiting for the user's files or input, which takes no modelled time. */
  get waitsForUser(): boolean {
    return this.fileCalls > 0;
  }

  hear(member: string, notice: Notice): void {
    if (this.ending && notice.kind !== 'report') return;
    const proceed = () => this.controls.send(member, { kind: 'continue' });
    switch (notice.kind) {
      case 'loaded':
        if (this.loading.delete(member) && this.loading.size === 0) this.start();
        return;
      case 'print':
        // The thread waits for the answer, so what is printed before a barrier appears before it.
        this.print(notice.stream, notice.text);
        return proceed();
      case 'mark':
        if (notice.measuring) this.region.start(member);
        else this.region.stop(member);
        return this.roll.whenSettled(proceed);
      case 'barrier':
        this.faults.trigger(notice.number ?? ++this.barriers);
        return this.roll.whenSettled(proceed);
      case 'file':
        return void this.serveFile(member, notice.call);
      case 'done':
        return this.roll.answered(member);
      case 'finished':
        this.passedMessages ||= notice.passedMessages;
        return this.finish(member, notice.output);
      case 'result':
        this.concluding = true;
        this.settling.begin((statuses) => this.dismiss(statuses));
        return proceed();
      case 'settling':
        return this.settling.heard(member, notice.node);
      case 'verified':
        return this.end(undefined);
      case 'exited':
        this.findings.output = notice.status;
        return this.end(failureOfExit(member, notice.status));
      case 'failed':
        return this.end(notice.failure);
      case 'silent':
        return this.reachability.silent(member, nodeName(notice.peer), this.roll.present);
      case 'status':
        return this.watch.heard(member, notice.node);
      case 'credits':
        return this.watch.heard(member);
      case 'report':
        this.findings.reports.add(member, notice.report);
        return this.concludeOnceReported();
    }
  }

  /** These members are gone for good, and the run cannot go on without them. */
  lose(members: readonly string[], cause: string): void {
    const nodes = members.filter((member) => this.topology.nodes.includes(member));
    const message = `${listed(members, 'and')} ${members.length > 1 ? 'were' : 'was'} lost: ${cause}.`;
    this.abandon({
      failure: { kind: nodes.length > 0 ? 'node-lost' : 'unreachable', message },
      nodes,
    });
    this.release(members);
  }

  /** These switches are gone for now. */
  release(members: readonly string[]): void {
    for (const member of members) {
      this.roll.remove(member);
      this.findings.reports.excuse(member);
    }
    this.concludeOnceReported();
  }

  /** A switch has restarted, and knows nothing of the run so far. */
  readmit(member: string): void {
    this.findings.reports.restarted(member);
    this.roll.add(member);
    this.watch.heard(member);
    this.roll.tell({ kind: 'faults', active: this.faults.flags }, [member]);
    if (!this.region.isOpen) this.roll.tell({ kind: 'window', action: 'close' }, [member]);
  }

  /** Ends the run. The first cause is the one reported. */
  end(failure: Failure | undefined): void {
    if (this.ending) return;
    const { running } = this;
    this.findings.failure = failure;
    this.phase = 'reporting';
    this.faults.heal();
    this.controls.inflict(this.faults.outages);
    const witnesses = running ? this.roll.present : [];
    this.findings.reports.expect(witnesses);
    for (const member of witnesses)
      this.controls.send(member, { kind: 'report', census: this.findings.lostNodes.length > 0 });
    // Only a run that has gone wrong can have members that will never answer.
    const patienceMs = failure
      ? REPORT_PATIENCE_MS
      : Math.max(REPORT_PATIENCE_MS, this.request.job.config.unreachableAfterMs);
    this.timer.after(running ? patienceMs : 0, () => this.conclude());
  }

  private start(): void {
    const { timeoutMs } = this.request.job.config;
    this.phase = 'running';
    this.findings.programStarts();
    this.faults.start();
    this.roll.whenSettled(() => {
      if (this.running)
        for (const node of this.topology.nodes) this.controls.send(node, { kind: 'start' });
    });
    this.watch.start();
    if (timeoutMs === null) return;
    this.timer.after(timeoutMs, () =>
      this.end({
        kind: 'timeout',
        message: `the run timed out after ${formatDuration(timeoutMs)}.`,
      }),
    );
  }

  private async serveFile(node: string, call: FileCall): Promise<void> {
    this.fileCalls++;
    const reply = await this.request.files(call);
    this.fileCalls--;
    if (this.running) this.controls.send(node, { kind: 'file', reply });
  }

  private applyFaults(): void {
    this.controls.inflict(this.faults.outages);
    this.roll.tell({ kind: 'faults', active: this.faults.flags });
    this.roll.excuse(this.faults.outages.paused);
    this.reachability.faultsChanged();
  }

  private dismiss(statuses: readonly NodeStatus[]): void {
    const isClear = ({ activity, stranded, consequent = [] }: NodeStatus) =>
      activity.kind === 'idle' && stranded.length + consequent.length === 0;
    if (!statuses.every(isClear)) return this.end(diagnoseStall(statuses, this.request.regions));
    for (const node of this.topology.nodes) this.controls.send(node, { kind: 'dismiss' });
  }

  private finish(node: string, output: string | null): void {
    const { nodes } = this.topology;
    if (output !== null) this.findings.output = JSON.parse(output);
    this.region.stop(node);
    if (this.finished.add(node).size < nodes.length) return;
    this.concluding = false;
    // An erase that is still on its way would let `verify` read an old copy.
    const { linearizable, memory } = protocolOf(this.request.job.config);
    const mayBeStale = linearizable === false;
    if (this.passedMessages && mayBeStale) this.print('stderr', MESSAGES_OVERTAKE);
    // A write that is still on its way may be a cell's second.
    if (this.passedMessages || mayBeStale || memory === 'write-once')
      this.settling.begin((statuses) => this.verify(statuses));
    else this.verify([]);
  }

  private verify(statuses: readonly NodeStatus[]): void {
    for (const line of linesOf(statuses, 'undone'))
      this.print('stderr', `floe: warning: ${line}\n`);
    this.phase = 'verifying';
    this.roll.whenSettled(() => this.controls.send(this.topology.nodes[0]!, { kind: 'verify' }));
  }

  private print(stream: 'stdout' | 'stderr', text: string): void {
    this.findings.printed[stream].add(text);
    this.request.print(stream, text);
  }

  private review(statuses: readonly NodeStatus[], stalled: boolean): void {
    const atRest = stalled ? statuses : this.vigils?.review(statuses);
    if (atRest && !this.concluding) return this.end(diagnoseStall(atRest, this.request.regions));
    this.request.progress({
      phase: this.phase === 'verifying' ? 'verifying' : 'running',
      misses: statuses.reduce((sum, { misses }) => sum + misses, 0),
      finishedNodes: this.finished.size,
    });
  }

  private abandon({ failure, nodes }: Loss): void {
    if (this.ending) return;
    this.findings.lostNodes = this.running ? nodes : [];
    this.end(failure);
  }

  private concludeOnceReported(): void {
    if (this.findings.reports.complete) this.conclude();
  }

  private conclude(): void {
    if (this.phase === 'over') return;
    this.phase = 'over';
    this.timer.stop();
    this.request.signal.removeEventListener('abort', this.interrupt);
    this.resolve(this.findings.result(this.faults, this.watch.latest));
  }

  private readonly interrupt = (): void => {
    this.end({ kind: 'interrupted', message: 'the run was interrupted.' });
  };
}
