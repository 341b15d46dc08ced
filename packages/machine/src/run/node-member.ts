import { MOST_CELLS } from '@floe/coherence';
import { nodeName, type Port } from '@floe/fabric';
import { Count, ProgramThread, Random, type Mailbox, type Note } from '@floe/processor';
import type { PacketFaults } from '../faults/packet-faults.ts';
import { plannedFaults } from '../faults/chaos.ts';
import { protocolOf } from '../config.ts';
import { processorCosts } from '../costs.ts';
import { memoryService } from '../memory-control.ts';
import { Node } from '../node.ts';
import { Profiler } from '../profile/profiler.ts';
import { Tracer } from '../profile/tracer.ts';
import { sizeMemory } from '../sizing.ts';
import type { Command, Report } from './control.ts';
import type { NodeStatus } from './node-status.ts';
import { failureOfCrash, failureOfDeath, failureOfThrow } from './failures.ts';
import type { Job, MemoryProgram } from './job.ts';
import type { Member } from './member.ts';
import { Meter } from './meter.ts';
import { attach, reachOf, trafficOf, type NodeEngine } from './node-engine.ts';
import { ProcessorCalls } from './processor-calls.ts';
import { CellService } from './services/cells.ts';
import type { Services } from './services/service.ts';
import { TaskService } from './services/tasks.ts';
import { Timeline } from './timeline.ts';

/** Processors do not leave reset on the same cycle. */
const START_SKEW_NS = 1000;

/** A shared-memory node in a job: puts its parts together, and speaks for them to the supervisor. */
export class NodeMember implements Member {
  readonly ports: readonly Port[];
  private readonly node: Node;
  private readonly thread: ProgramThread;
  private readonly mailbox: Mailbox;
  private readonly calls: ProcessorCalls;
  private readonly services: Services;
  private readonly cells: CellService | undefined;
  private readonly meter: Meter;
  private readonly tasks: TaskService | undefined;
  private readonly faults: PacketFaults;
  private readonly timeline: Timeline;
  private readonly tracer: Tracer | undefined;
  private readonly startNs: number;
  private startedMs: number | undefined;
  private receivedAtLastStatus = -1;

  constructor(
    private readonly id: number,
    { config, program, mutant, tracing }: Job & { program: MemoryProgram },
    private readonly engine: NodeEngine,
  ) {
    const { nodes, seed, costs, buffers, recency, delivery, squash } = config;
    const { timebase, scheduler } = engine;
    const faults = plannedFaults(config);
    const { deterministic } = scheduler;
    const { geometry, plan, taskColumns } = sizeMemory(config, program);
    const protocol = protocolOf(config, mutant);
    const { fetchAheadBlocks, offersTestAndSet = false } = protocol;
    const granted = Math.min(config.columns ?? Infinity, geometry.ways);
    this.thread = new ProgramThread(
      {
        node: id,
        nodes,
        seed,
        program,
        plan,
        costs: processorCosts(costs),
        capacityFrames: geometry.sets * geometry.ways,
        fetchAheadBlocks,
        offersTestAndSet,
        ...(protocol.memory === 'write-once' && { firstUncachedCell: MOST_CELLS }),
        columns: protocol.features?.includes('columns') ? granted : 0,
        confined: granted < geometry.ways,
        readAhead: config.readAhead,
        watchedBarriers: faults.flatMap(({ barrier }) => barrier ?? []),
        recency,
        delivery,
        squash,
        deterministic,
      },
      (error) => engine.notify({ kind: 'failed', failure: failureOfDeath(nodeName(id), error) }),
    );
    const { mailbox, frames, tally } = this.thread;
    const interrupt = () => mailbox.requestStop(!deterministic);
    this.mailbox = mailbox;
    const profiler = new Profiler(
      frames,
      plan.blockBytes,
      program.extents,
      () => this.node.counters.invalidations,
    );
    this.node = new Node({
      id,
      geometry,
      blockBytes: plan.blockBytes,
      grantedWays: granted,
      seed,
      protocol,
      buffers,
      costs,
      timebase,
      reach: reachOf(id, config, engine),
      frames,
      protecting: (block, frame, permission) => profiler.causes.protected(block, frame, permission),
      interrupt,
    });
    ({ faults: this.faults, ports: this.ports } = attach(this.node.niu, config, engine));
    this.timeline = new Timeline(timebase.timer);
    this.meter = new Meter(this.node, tally, profiler);
    this.tracer = tracing && new Tracer(tracing, this.node);
    this.startNs = new Random(seed, 'start', id).below(START_SKEW_NS);
    if (program.kind === 'script' && program.threads) {
      this.tasks = new TaskService({
        node: this.node,
        seed,
        columns: taskColumns,
        threads: program.threads,
        scheduling: config.scheduling!,
        shedAbove: config.shedAbove!,
      });
    }
    this.services = {
      memory: memoryService(this.node, protocol.name),
      ...(this.tasks && { tasks: this.tasks }),
    };
    const { cells } = this.node.controller;
    if (cells) this.services.cells = this.cells = new CellService(this.node, cells);
    this.calls = new ProcessorCalls({
      node: this.node,
      thread: this.thread,
      timebase,
      scheduler,
      services: this.services,
      missed: (demand, span, nowNs) => {
        profiler.missed(demand, span);
        this.tracer?.missed(demand, nowNs);
      },
      fetched: (blocks, nowNs) => {
        this.tracer?.served(nowNs);
        profiler.served(blocks);
        this.timeline.add(blocks);
      },
      note: (nowNs, note) => this.passOn(nowNs, note),
    });
  }

  obey(command: Command): void {
    switch (command.kind) {
      case 'start':
        this.startedMs = performance.now();
        this.meter.begin({ wallMs: 0, modelledNs: this.startNs });
        this.timeline.begin();
        return this.engine.timebase.at(this.startNs, (nowNs) => this.calls.proceed(nowNs));
      case 'continue':
        return this.calls.carryOn();
      case 'dismiss':
        // The wait for the machine to come to rest is no part of the run.
        this.meter.end({
          wallMs: this.calls.askedMs - this.startedMs!,
          modelledNs: this.mailbox.timeNs,
        });
        return this.calls.dismiss();
      case 'verify':
        return this.calls.recall();
      case 'file':
        this.thread.give(command.reply);
        return this.calls.carryOn();
      case 'faults':
        this.faults.active = command.active;
        return this.engine.notify({ kind: 'done' });
      case 'window':
        this.meter.machineWindow(command.action);
        this.tracer?.window(command.action);
        return this.engine.notify({ kind: 'done' });
      case 'status':
        return this.engine.notify({ kind: 'status', node: this.status(command.peek) });
      case 'settle':
        return this.engine.notify({ kind: 'settling', node: this.status([]) });
      case 'report':
        return this.engine.notify({ kind: 'report', report: this.report(command.census) });
    }
  }

  close(): Promise<void> {
    return this.thread.close();
  }

  private passOn(modelledNs: number, note: Note): void {
    const { engine } = this;
    switch (note.kind) {
      case 'loaded':
      case 'print':
      case 'barrier':
      case 'file':
      case 'result':
      case 'verified':
        return engine.notify(note);
      case 'context':
        this.thread.addContext();
        return this.calls.proceed(modelledNs);
      case 'exited':
        this.meter.end({ wallMs: note.wallMs, modelledNs });
        return engine.notify({ kind: 'exited', status: note.status });
      case 'crashed':
        return engine.notify({ kind: 'failed', failure: failureOfCrash(nodeName(this.id), note) });
      case 'mark':
        this.meter.mark(note.measuring, { wallMs: note.wallMs, modelledNs });
        return engine.notify({ kind: 'mark', measuring: note.measuring });
      case 'finished':
        this.meter.end({ wallMs: note.wallMs, modelledNs });
        engine.notify({
          kind: 'finished',
          output: note.output ?? null,
          passedMessages: this.calls.niuCalls.used || this.tasks !== undefined,
        });
        return this.calls.retire(modelledNs);
      case 'threw':
        return engine.notify({
          kind: 'failed',
          failure: failureOfThrow(nodeName(this.id), note.during, note.thrown),
        });
    }
  }

  private report(census: boolean): Report {
    // A run that was cut short, or that another node's `exit` ended, is measured up to now.
    if (this.startedMs !== undefined) {
      this.meter.end({
        wallMs: performance.now() - this.startedMs,
        modelledNs: this.mailbox.timeNs,
      });
    }
    return {
      ...this.meter.report(this.thread.allocations.list()),
      status: this.status([]),
      ...(this.tracer && { trace: this.tracer.report() }),
      ...(this.tasks && { tasks: this.tasks.counters }),
      struck: this.faults.struck,
      timeline: this.timeline.report(),
      ...(census && { copies: this.node.controller.copies() }),
    };
  }

  private stranded(): string[] {
    return Object.values(this.services).flatMap((service) => service.stranded?.() ?? []);
  }

  private status(peek: readonly number[]): NodeStatus {
    const { niu, controller } = this.node;
    const { tally, frames } = this.thread;
    const { activity } = this.calls;
    const vigil = this.calls.vigils.latest;
    const { received } = niu;
    const still = activity.kind !== 'running' && received === this.receivedAtLastStatus;
    this.receivedAtLastStatus = received;
    return {
      activity,
      ...(vigil && { vigil }),
      ...this.cells?.status(activity, peek),
      heldLocks: activity.kind === 'running' ? [] : this.mailbox.heldLocks,
      peeked: peek.flatMap((address) => {
        const word = frames.peek(address);
        return word === undefined ? [] : [[address, word] as [number, number]];
      }),
      misses: tally[Count.readMisses]! + tally[Count.writeMisses]!,
      firstTouches: this.node.counters.firstTouches,
      ...trafficOf(niu),
      unfinished: still ? controller.unfinished().slice(0, 20) : [],
      ...(this.calls.niuCalls.used && { dispatchPeak: niu.dispatchPeak }),
      unread: activity.kind === 'running' ? [] : niu.queues.leftovers().slice(0, 20),
      stranded: activity.kind === 'running' ? [] : this.stranded().slice(0, 20),
      undone: niu.undone().slice(0, 20),
    };
  }
}
