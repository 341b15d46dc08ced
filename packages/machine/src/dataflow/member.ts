import { describeFault, Fault } from '@floe/dataflow';
import { nodeName, type Port } from '@floe/fabric';
import type { PacketFaults } from '../faults/packet-faults.ts';
import type { NodeTrace } from '../profile/tracer.ts';
import type { Command, Failure, Report } from '../run/control.ts';
import { failureOfMachine } from '../run/failures.ts';
import type { Job } from '../run/job.ts';
import type { Member } from '../run/member.ts';
import { attach, niuCountersOf, trafficOf, type NodeEngine } from '../run/node-engine.ts';
import type { NodeStatus } from '../run/node-status.ts';
import { DataflowNode } from './node.ts';
import type { DataflowProgram } from './program.ts';

/**
 * A dataflow node in a job. Node 0 says when `main` is done; the supervisor then waits for the
 * machine to come to rest, and dismisses the nodes if none has anything left waiting.
 */
export class DataflowMember implements Member {
  readonly ports: readonly Port[];
  private readonly node: DataflowNode;
  private readonly faults: PacketFaults;
  private readonly program: DataflowProgram;
  private readonly trace: NodeTrace | undefined;
  private phase: 'working' | 'concluded' | 'finished' = 'working';
  private startedMs: number | undefined;
  private runMs = 0;
  private receivedAtLastStatus = -1;

  constructor(
    private readonly id: number,
    { config, program, tracing }: Job & { program: DataflowProgram },
    private readonly engine: NodeEngine,
  ) {
    const trace = (this.trace = tracing && { events: [], fullAtNs: null, watched: [] });
    const supervise = (work: () => void) => this.supervise(work);
    this.program = program;
    this.node = new DataflowNode({ id, config, program: program.graph, engine, trace, supervise });
    ({ faults: this.faults, ports: this.ports } = attach(this.node.niu, config, engine));
    engine.notify({ kind: 'loaded' });
  }

  obey(command: Command): void {
    const { engine, node } = this;
    switch (command.kind) {
      case 'start':
        this.startedMs = performance.now();
        if (this.id === 0) node.element.start(this.program.values);
        return node.wake();
      case 'dismiss': {
        const output = this.id === 0 ? JSON.stringify(node.element.host.output) : null;
        this.phase = 'finished';
        node.element.finish();
        return engine.notify({ kind: 'finished', output, passedMessages: false });
      }
      case 'verify':
        return engine.notify({ kind: 'verified' });
      case 'faults':
        this.faults.active = command.active;
        return engine.notify({ kind: 'done' });
      case 'window':
        return engine.notify({ kind: 'done' });
      case 'status':
        return engine.notify({ kind: 'status', node: this.status() });
      case 'settle':
        return engine.notify({ kind: 'settling', node: this.status() });
      case 'report':
        node.stop();
        return engine.notify({ kind: 'report', report: this.report() });
      case 'continue':
      case 'file':
        return;
    }
  }

  close(): Promise<void> {
    this.node.stop();
    return Promise.resolve();
  }

  private supervise(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.node.stop();
      return this.engine.notify({ kind: 'failed', failure: this.failureOf(error) });
    }
    if (this.phase !== 'working' || !this.node.element.host.done) return;
    this.phase = 'concluded';
    this.runMs = performance.now() - this.startedMs!;
    this.engine.notify({ kind: 'result' });
  }

  private failureOf(error: unknown): Failure {
    const name = nodeName(this.id);
    if (!(error instanceof Fault)) return failureOfMachine(name, error);
    const what = error.kind === 'program' ? 'failed' : 'ran out of memory';
    const cause = describeFault(this.program.graph, error);
    return { kind: error.kind, message: `the program ${what} on ${name}: ${cause}` };
  }

  /** Node 0 times the run, unless it was cut short. */
  private report(): Report {
    const { element, niu, cycleNs } = this.node;
    const dataflow = element.measurements();
    const cutShort = this.phase === 'working' && this.startedMs !== undefined;
    return {
      pid: process.pid,
      counters: niuCountersOf(niu),
      processor: {
        marked: false,
        runMs: cutShort ? performance.now() - this.startedMs! : this.runMs,
        modelledNs: dataflow.counters.cycles * cycleNs,
        tally: [],
      },
      dataflow,
      status: this.status(),
      struck: this.faults.struck,
      ...(this.trace && { trace: this.trace }),
    };
  }

  /** A census is slow, and is needed only of a node that has heard nothing since it was last asked. */
  private status(): NodeStatus {
    const { element, niu } = this.node;
    const finished = this.phase === 'finished';
    const idle = element.idle && this.startedMs !== undefined;
    const still = idle && !finished && niu.received === this.receivedAtLastStatus;
    const { causes, effects } = still ? element.census() : { causes: [], effects: [] };
    this.receivedAtLastStatus = niu.received;
    return {
      ...trafficOf(niu),
      activity: { kind: finished ? 'finished' : idle ? 'idle' : 'running' },
      stranded: causes,
      consequent: effects,
      heldLocks: [],
      peeked: [],
      misses: 0,
      instructions: element.shared.counters.instructions,
      firstTouches: 0,
      unfinished: [],
      unread: [],
      undone: [],
    };
  }
}
