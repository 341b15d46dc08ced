import { Fifo } from '@floe/fabric';
import type { Options } from '../options.ts';
import type { Program } from '../program.ts';
import { NOBODY, type Token } from '../token.ts';
import { Fault, type Value } from '../values.ts';
import { ActivityRecorder, type Activity } from './activity.ts';
import { takeCensus, type Census } from './census.ts';
import { decode, encode } from './codec.ts';
import { Contexts, HOST } from './contexts.ts';
import { newCounters, type Counters } from './counters.ts';
import { Execution } from './execution.ts';
import { Host } from './host.ts';
import { Linkage } from './linkage.ts';
import { Outbox } from './outbox.ts';
import { Pipeline } from './pipeline.ts';
import { Placement } from './placement.ts';
import type { Shared } from './shared.ts';
import { stepsOf, type Step } from './step.ts';
import { createStore } from './stores/index.ts';
import { StaticStore } from './stores/static.ts';
import type { TokenStore } from './stores/token-store.ts';
import { TIMINGS, type Timing } from './timing.ts';
import { Transactions } from './transactions.ts';

export interface ElementParts {
  node: number;
  nodes: number;
  program: Program;
  options: Options;
  heapWords: number;
  /** A whole number below the limit. */
  draw: (limit: number) => number;
  /** Messages to one node must arrive once each, and in order. */
  transmit(node: number, message: Uint8Array): void;
  /** A pipeline other than the one that the options name. */
  timing?: Timing;
}

export interface Measurements {
  counters: Counters;
  activity: Activity;
  /** How often each instruction fired. */
  firings: number[];
}

/**
 * A processing element, with its module of the heap. It is driven a cycle at a time.
 *
 *   inbox ─→ queue ─→ match ─→ execute ─→ form tokens ─→ route ─→ outbox
 *              ↑        system tokens: heap, contexts        │
 *              └─────────────────────────────────────────────┘
 */
export class ProcessingElement {
  cycle = 0;
  readonly host: Host;
  readonly shared: Shared;
  private readonly counters = newCounters();
  private readonly steps: readonly Step[];
  private readonly timing: Timing;
  /** In the order of arrival, on which the circuits rely. */
  private readonly inbox = new Fifo<{ cycle: number; tokens: Token[] }>();
  private readonly pipeline: Pipeline;
  private readonly store: TokenStore;
  private readonly arcs: StaticStore | undefined;
  private readonly linkage: Linkage;
  private readonly transactions: Transactions;
  private readonly execution: Execution;
  private readonly outbox: Outbox;
  private readonly activity = new ActivityRecorder();
  private readonly firings: number[];
  /** Where the outputs of the token in hand go. */
  private exit: Fifo<Token>;
  /** A long search keeps the next token out until then. */
  private freeAt = 0;

  constructor(parts: ElementParts) {
    const { node, nodes, program, options } = parts;
    const { counters, send } = this;
    const steps = (this.steps = stepsOf(program));
    const contexts = new Contexts(node, nodes, counters);
    const placement = new Placement({ ...parts, steps });
    const retry = (token: Token) => this.pipeline.enqueue(token);
    const shared = {
      node,
      nodes,
      program,
      steps,
      options,
      counters,
      contexts,
      placement,
      send,
      retry,
    };
    this.shared = shared;
    this.timing = parts.timing ?? TIMINGS[options.timing];
    this.pipeline = new Pipeline(this.timing.queue());
    this.exit = this.pipeline.leaving(0);
    this.store = createStore(shared);
    this.arcs = this.store instanceof StaticStore ? this.store : undefined;
    this.linkage = new Linkage(shared);
    this.transactions = new Transactions(shared, parts.heapWords);
    this.execution = new Execution(shared, this.linkage, this.transactions, this.arcs);
    this.host = new Host(send);
    this.firings = steps.map(() => 0);
    this.outbox = new Outbox(
      (to, tokens) => parts.transmit(to, encode({ load: contexts.load, tokens })),
      counters,
    );
  }

  /** Whether nothing more will happen here until a message comes. */
  get idle(): boolean {
    return this.inbox.length === 0 && !this.working;
  }

  /** The cycle that the next step will be, unless the element is idle. */
  get nextCycle(): number {
    return this.working ? this.cycle : Math.max(this.cycle, this.inbox.at(0)?.cycle ?? 0);
  }

  /** Call on node 0. */
  start(args: readonly Value[]): void {
    this.exit = this.pipeline.leaving(this.cycle);
    this.linkage.startMain(Host.tag, args);
  }

  /** Takes a message, which it will not look at before that cycle. */
  receive(sender: number, message: Uint8Array, cycle: number): void {
    const { load, tokens } = decode(message);
    this.shared.placement.loads[sender] = load;
    for (const token of tokens) token.sender = sender;
    this.inbox.push({ cycle, tokens });
  }

  /** Runs one cycle. If there is nothing to do until a message is due, it is that message's cycle. */
  step(): void {
    const { counters, pipeline, store } = this;
    if (this.inbox.length > 0) this.admitArrivals();
    if (pipeline.inFlight > 0) this.routeOutputs();
    this.outbox.flush();
    const { cycle } = this;
    if (cycle >= this.freeAt && (pipeline.ready > 0 || store.hasChores)) {
      const before = counters.instructions;
      this.issue();
      const waiting = store.size + this.linkage.parked;
      if (waiting > counters.peakTokens) this.notePeak(waiting);
      this.activity.record(cycle, counters.instructions - before, waiting);
      if (!this.timing.wide) this.freeAt = cycle + 1 + store.overtime;
      store.overtime = 0;
    }
    this.cycle = cycle + 1;
  }

  /** Lets time pass with nothing done, as when the node has been idle or held up. */
  skipTo(cycle: number): void {
    if (cycle <= this.cycle) return;
    this.pipeline.postpone(cycle - this.cycle);
    this.cycle = cycle;
  }

  census(): Census {
    return takeCensus(this.shared, this.store, this.transactions.module);
  }

  /** Call when the whole machine has come to rest. */
  finish(): void {
    this.linkage.dropThunks();
  }

  measurements(): Measurements {
    const { deferrals, peakWords } = this.transactions.module;
    const counters = { ...this.counters, deferrals, heapWords: peakWords };
    return { counters, activity: this.activity.report(), firings: this.firings };
  }

  private get working(): boolean {
    return this.pipeline.ready + this.pipeline.inFlight > 0 || this.store.hasChores === true;
  }

  private admitArrivals(): void {
    const { inbox, outbox } = this;
    this.skipTo(this.nextCycle);
    while (inbox.length > 0 && inbox.at(0)!.cycle <= this.cycle) {
      for (const token of inbox.shift()!.tokens) {
        if (token.circuit) outbox.acknowledge(token);
        if (token.kind === 'Delivered') outbox.delivered(this.cycle);
        else {
          this.counters.remoteTokens++;
          this.pipeline.enqueue(token);
        }
      }
    }
  }

  private routeOutputs(): void {
    const { pipeline, cycle } = this;
    const leaving = pipeline.leaving(cycle);
    pipeline.inFlight -= leaving.length;
    for (let token; (token = leaving.shift());) {
      if (token.node === this.shared.node) pipeline.enqueue(token);
      else this.outbox.post(token, cycle);
    }
  }

  private issue(): void {
    const { pipeline, counters } = this;
    const count = this.timing.wide ? pipeline.ready : Math.min(1, pipeline.ready);
    if (count === 0) return this.fire(this.store.doChore!());
    counters.busyCycles++;
    counters.tokens += count;
    for (let left = count; left > 0; left--) {
      const token = pipeline.take();
      this.exit = pipeline.leaving(this.cycle + this.timing.monadicCycles);
      if (token.kind === 'Operand') this.match(token);
      else this.serve(token);
    }
  }

  private match(token: Token): void {
    const step = this.steps[token.ip]!;
    if (step.mayWait && this.linkage.holds(token, step)) return;
    token.since = this.cycle;
    this.fire(step.joins || this.arcs ? this.store.offer(token, step) : token);
  }

  private fire(token: Token | undefined): void {
    if (!token) return;
    const { counters, cycle } = this;
    if (token.partner) {
      counters.dyadic++;
      this.activity.matched(cycle - Math.min(token.since, token.partner.since));
      this.exit = this.pipeline.leaving(cycle + this.timing.dyadicCycles);
    }
    counters.instructions++;
    counters.cycles = cycle + 1;
    this.firings[token.ip]!++;
    this.execution.fire(token, this.steps[token.ip]!);
  }

  private serve(token: Token): void {
    const { linkage, transactions } = this;
    const step = this.steps[token.ip]!;
    switch (token.kind) {
      case 'Value':
        return token.context === HOST ? this.host.hear(token) : this.land(token, step);
      case 'Allocate':
        return linkage.allocate(token);
      case 'Force':
        return linkage.force(token);
      case 'Constant':
        return linkage.setConstant(token, step, token.value);
      case 'Forget':
        return void this.shared.contexts.copies.delete(token.context);
      case 'Acknowledge':
        this.counters.acknowledgements++;
        return this.fire(this.arcs!.vacate(token.ip));
      case 'Defer':
      case 'Deferred-value':
      case 'Send-retake':
      case 'Retake':
        return transactions.hear(token, step);
      case 'Free':
        return transactions.module.free(token);
      default:
        if (token.kind !== 'Peek') this.counters.heapRequests++;
        return transactions.module.serve(token);
    }
  }

  private land(reply: Token, step: Step): void {
    const { operation } = step;
    if (operation === 'take') this.transactions.hear(reply, step);
    this.execution.land(reply, step);
    if (this.arcs && (operation === 'i-fetch' || operation === 'fetch' || operation === 'take'))
      this.fire(this.arcs.vacate(reply.ip));
  }

  private readonly send = (token: Token): void => {
    const { node, nodes, placement } = this.shared;
    token.sender = node;
    if (token.node === NOBODY) {
      if (token.pointer) token.node = this.transactions.layout.nodeOf(token.pointer);
      else token.node = token.kind === 'Force' ? token.context % nodes : placement.nodeOf(token);
    }
    this.exit.push(token);
    this.pipeline.inFlight++;
  };

  private notePeak(waiting: number): void {
    const { tokenStore } = this.shared.options;
    this.counters.peakTokens = waiting;
    if (waiting <= tokenStore) return;
    const advice = 'bound the loops, or raise --token-store';
    const lines = [`the token store is full, with ${tokenStore} tokens; ${advice}.`];
    const { causes, effects } = this.census();
    for (const line of [...causes, ...effects]) lines.push(`${line}.`);
    throw new Fault(NOBODY, lines.join('\n  '), 'out-of-memory');
  }
}
