import { fatTree, type Topology } from '@floe/fabric';
import type { Region } from '@floe/processor';
import { formatDuration } from '../input/quantities.ts';
import type { Command, Failure, NodeStatus, Notice, Report } from './control.ts';
import { describeWaits, diagnoseStall, isStalled } from './diagnosis.ts';
import type { Job } from './job.ts';
import { MeasuredRegion } from './measured-region.ts';
import { resultOf, type Result } from './result.ts';
import { Transcript } from './transcript.ts';

const POLL_MS = 100;
const REPORT_PATIENCE_MS = 2000;

export interface Progress {
  phase: 'starting' | 'running' | 'verifying';
  misses: number;
  finishedNodes: number;
}

/** One run, as it is handed to an engine. */
export interface RunRequest {
  job: Job;
  /** The program's names for its blocks. */
  regions: readonly Region[];
  /** Where each process writes its log. */
  logFolder: string;
  signal: AbortSignal;
  print(stream: 'stdout' | 'stderr', text: string): void;
  progress(progress: Progress): void;
}

export type Engine = (request: RunRequest) => Promise<Result>;

/**
 * Takes a job from start to result, under either engine. The engine carries commands to the
 * members and their notices back, each in order and never within the call that sent them.
 */
export class Supervisor {
  readonly topology: Topology;
  readonly result: Promise<Result>;
  /** For the members that cannot report their own. */
  readonly pids = new Map<string, number>();
  private phase: Progress['phase'] | 'reporting' | 'over' = 'starting';
  private failure: Failure | undefined;
  private output: unknown = null;
  private startupMs: number | undefined;
  private readonly beganMs = performance.now();
  private readonly present: Set<string>;
  private readonly loaded = new Set<string>();
  private readonly finished = new Set<string>();
  private readonly reports = new Map<string, Report>();
  private readonly printed = { stdout: new Transcript(), stderr: new Transcript() };
  private readonly region: MeasuredRegion;
  private readonly timers = new Set<NodeJS.Timeout>();
  private round = new Map<string, NodeStatus>();
  private lastRound: NodeStatus[] = [];
  private resolve!: (result: Result) => void;

  constructor(
    private readonly request: RunRequest,
    private readonly send: (member: string, command: Command) => void,
  ) {
    this.topology = fatTree(request.job.config.nodes);
    const { nodes, switches } = this.topology;
    this.present = new Set([...nodes, ...switches.map(({ name }) => name)]);
    this.region = new MeasuredRegion(nodes, (command) => this.broadcast(command));
    this.result = new Promise((resolve) => (this.resolve = resolve));
    if (request.signal.aborted) this.after(0, this.interrupt);
    request.signal.addEventListener('abort', this.interrupt);
    request.progress({ phase: 'starting', misses: 0, finishedNodes: 0 });
  }

  /** Whether the program has ended, well or badly. */
  get ending(): boolean {
    return this.phase === 'reporting' || this.phase === 'over';
  }

  hear(member: string, notice: Notice): void {
    if (this.ending && notice.kind !== 'report') return;
    switch (notice.kind) {
      case 'loaded':
        if (this.loaded.add(member).size === this.present.size) this.start();
        return;
      case 'print':
        // The thread waits for the answer, so what is printed before a barrier appears before it.
        this.printed[notice.stream].add(notice.text);
        this.request.print(notice.stream, notice.text);
        return this.send(member, { kind: 'continue' });
      case 'mark':
        if (notice.measuring) this.region.start(member);
        else this.region.stop(member);
        return this.region.whenSettled(() => this.send(member, { kind: 'continue' }));
      case 'windowed':
        return this.region.answered();
      case 'finished':
        return this.finish(member, notice.output);
      case 'verified':
        return this.end(undefined);
      case 'failed':
        return this.end(notice.failure);
      case 'status':
        return this.noteStatus(member, notice.node);
      case 'credits':
        return;
      case 'report':
        this.reports.set(member, notice.report);
        return this.concludeIfAllReported();
    }
  }

  /** These members are gone, and will not report. */
  lose(members: readonly string[], failure: Failure): void {
    for (const member of members) this.present.delete(member);
    this.end(failure);
    this.concludeIfAllReported();
  }

  /** Ends the run. The first cause is the one reported. */
  end(failure: Failure | undefined): void {
    if (this.ending) return;
    const everStarted = this.phase !== 'starting';
    this.failure = failure;
    this.phase = 'reporting';
    this.after(everStarted ? REPORT_PATIENCE_MS : 0, () => this.conclude());
    if (everStarted) this.broadcast({ kind: 'report' });
  }

  private start(): void {
    const { timeoutMs } = this.request.job.config;
    this.phase = 'running';
    this.startupMs = performance.now() - this.beganMs;
    this.broadcast({ kind: 'start' });
    this.poll();
    if (timeoutMs === null) return;
    this.after(timeoutMs, () => {
      const waits = describeWaits(this.lastRound, this.request.regions);
      const headline = `the run timed out after ${formatDuration(timeoutMs)}.`;
      this.end({ kind: 'timeout', message: [headline, ...waits].join('\n  ') });
    });
  }

  private finish(node: string, output: string | null): void {
    const { nodes } = this.topology;
    if (output !== null) this.output = JSON.parse(output);
    this.region.stop(node);
    if (this.finished.add(node).size < nodes.length) return;
    this.phase = 'verifying';
    this.region.whenSettled(() => this.send(nodes[0]!, { kind: 'verify' }));
  }

  private poll(): void {
    this.after(POLL_MS, () => {
      if (!this.ending) for (const node of this.topology.nodes) this.send(node, { kind: 'status' });
    });
  }

  private noteStatus(node: string, status: NodeStatus): void {
    const { nodes } = this.topology;
    if (this.round.set(node, status).size < nodes.length) return;
    const statuses = nodes.map((name) => this.round.get(name)!);
    const stalled = this.lastRound.length > 0 && isStalled(this.lastRound, statuses);
    this.round = new Map();
    this.lastRound = statuses;
    if (stalled) return this.end(diagnoseStall(statuses, this.request.regions));
    this.request.progress({
      phase: this.phase === 'verifying' ? 'verifying' : 'running',
      misses: statuses.reduce((sum, { misses }) => sum + misses, 0),
      finishedNodes: this.finished.size,
    });
    this.poll();
  }

  private concludeIfAllReported(): void {
    if ([...this.present].every((member) => this.reports.has(member))) this.conclude();
  }

  private conclude(): void {
    if (this.phase === 'over') return;
    this.phase = 'over';
    for (const timer of this.timers) clearTimeout(timer);
    this.request.signal.removeEventListener('abort', this.interrupt);
    const { failure, output, reports, pids, printed } = this;
    const startupMs = this.startupMs ?? performance.now() - this.beganMs;
    const outcome = {
      failure,
      output,
      reports,
      pids,
      startupMs,
      stdout: printed.stdout.text,
      stderr: printed.stderr.text,
    };
    this.resolve(resultOf(this.request.job, this.topology, outcome));
  }

  private readonly interrupt = (): void => {
    this.end({ kind: 'interrupted', message: 'the run was interrupted.' });
  };

  private broadcast(command: Command): number {
    for (const member of this.present) this.send(member, command);
    return this.present.size;
  }

  private after(ms: number, action: () => void): void {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      action();
    }, ms);
    this.timers.add(timer);
  }
}
