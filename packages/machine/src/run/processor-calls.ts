import type { Demand } from '@floe/coherence';
import type { Timebase } from '@floe/niu';
import {
  Op,
  spanOf,
  type HandlerEnd,
  type Mailbox,
  type NiuCall,
  type Note,
  type ProgramThread,
  type Question,
  type Reply,
  type WaitReason,
} from '@floe/processor';
import type { Node } from '../node.ts';
import { NiuCalls } from './niu-calls.ts';
import type { Activity } from './node-status.ts';
import type { Service, Services } from './services/service.ts';
import { VigilLog } from './vigil.ts';

/** A timer cannot be cancelled, so a long sleep is taken as several. */
const LONGEST_NAP_MS = 1000;
const SHORTEST_NAP_MS = 0.001;
const RUNNING: Activity = { kind: 'running' };

/** How an engine shares the host among the programs' threads. */
export interface Scheduler {
  /** Whether threads take turns, each stopping by itself at the end of a quantum. */
  readonly deterministic: boolean;
  /** Calls `answer` when the thread may run, and `called` once it has made its next call. */
  run(mailbox: Mailbox, answer: () => void, called: () => void): void;
}

export interface CallParts {
  node: Node;
  thread: ProgramThread;
  timebase: Timebase;
  scheduler: Scheduler;
  services: Services;
  missed(demand: Demand, span: number, nowNs: number): void;
  fetched(blocks: number, nowNs: number): void;
  /** The thread waits until `proceed` or `carryOn`. */
  note(nowNs: number, note: Note): void;
}

/**
 * Takes turns with a node's processor: halts the node at each call, serves it, and answers.
 *
 * A call that waits can be interrupted for a handler of active messages. The handler borrows the
 * thread and touches no frame, so to the node the processor is still waiting.
 */
export class ProcessorCalls {
  readonly niuCalls: NiuCalls;
  readonly vigils = new VigilLog();
  private readonly mailbox: Mailbox;
  /** The call that the program waits in. `retry` is for one that nothing else will answer. */
  private waiting: { activity: Activity; retry?: (nowNs: number) => void } | undefined;
  /** Set while a handler has the thread, with the answer that has come meanwhile. */
  private handling: { answer?: [timeNs: number, fetched: number] } | undefined;
  private advancing = false;
  /** When the thread last asked a service anything, by the host's clock. */
  askedMs = 0;

  constructor(private readonly parts: CallParts) {
    this.mailbox = parts.thread.mailbox;
    this.niuCalls = new NiuCalls(parts.node.niu);
    parts.node.niu.changed = this.advance;
    parts.scheduler.run(this.mailbox, () => {}, this.called);
  }

  get activity(): Activity {
    return this.handling ? RUNNING : (this.waiting?.activity ?? RUNNING);
  }

  /** Lets the thread go on from a note, at the time of that. */
  carryOn(): void {
    this.parts.timebase.at(this.mailbox.timeNs, (nowNs) =>
      this.handling ? this.resume(nowNs, 0) : this.proceed(nowNs),
    );
  }

  /** `run` has returned, but the node's handlers go on serving the others. */
  retire(nowNs: number): void {
    this.waiting = { activity: { kind: 'finished' } };
    this.advance(nowNs);
  }

  /** Calls a retired processor back. */
  recall(): void {
    this.parts.timebase.at(this.mailbox.timeNs, (nowNs) => this.proceed(nowNs));
  }

  /** Tells an idle processor that nothing more will come. */
  dismiss(): void {
    this.parts.thread.give({ value: undefined });
    this.recall();
  }

  proceed(timeNs: number): void {
    this.parts.node.run();
    this.answer(timeNs, 0);
  }

  private readonly answer = (timeNs: number, fetched: number): void => {
    if (this.handling) return void (this.handling.answer = [timeNs, fetched]);
    this.waiting = undefined;
    this.parts.fetched(fetched, timeNs);
    this.announceHandler();
    this.resume(timeNs, fetched);
  };

  private resume(timeNs: number, value: number): void {
    const { mailbox } = this;
    const laterNs = Math.max(timeNs, mailbox.timeNs);
    this.parts.scheduler.run(mailbox, () => mailbox.answer(laterNs, value), this.called);
  }

  private readonly called = (): void => {
    if (!this.handling) {
      this.mailbox.requestStop(false);
      this.parts.node.halt();
    }
    this.parts.timebase.at(this.mailbox.timeNs, this.serve);
  };

  private readonly serve = (nowNs: number): void => {
    const { op, block, argument } = this.mailbox;
    const { thread } = this.parts;
    switch (op) {
      case Op.ReadMiss:
        return this.miss(nowNs, { kind: 'access', block, need: 'read' });
      case Op.WriteMiss:
        return this.miss(nowNs, { kind: 'access', block, need: 'write' });
      case Op.TestAndSet:
        return this.testAndSet(nowNs, block, spanOf(argument).offset);
      case Op.FetchAheadToRead:
        return this.miss(nowNs, { kind: 'fetch-ahead', block, count: argument, need: 'read' });
      case Op.FetchAheadToWrite:
        return this.miss(nowNs, { kind: 'fetch-ahead', block, count: argument, need: 'write' });
      case Op.Sleep:
        return this.sleep(nowNs);
      case Op.Yield:
        return this.yield(nowNs);
      case Op.Note:
        return this.parts.note(nowNs, thread.take<Note>());
      case Op.Niu:
        return this.askNiu(nowNs, thread.take<NiuCall>());
      case Op.Ask:
        return this.ask(nowNs, thread.take<Question>());
      case Op.EndHandler:
        return this.endHandler(nowNs, thread.take<HandlerEnd>());
    }
  };

  private miss(nowNs: number, demand: Demand, answer = this.answer): void {
    this.waiting = { activity: { kind: 'missing', block: demand.block } };
    this.parts.missed(demand, this.mailbox.argument, nowNs);
    this.parts.node.demand(demand, nowNs, answer);
    this.advance(nowNs);
  }

  private testAndSet(nowNs: number, block: number, ifZeroAt: number): void {
    this.miss(nowNs, { kind: 'access', block, need: 'write', ifZeroAt }, (timeNs, fetched) => {
      this.mailbox.failedOn = this.parts.node.controller.failedOn ?? 0;
      this.answer(timeNs, fetched);
    });
  }

  private yield(nowNs: number): void {
    this.waiting = { activity: RUNNING, retry: (timeNs) => this.proceed(timeNs) };
    this.advance(nowNs);
  }

  /** A block may have gone, or even come back changed, since the thread looked at it. */
  private sleep(nowNs: number): void {
    const { watches, reason, patienceMs } = this.mailbox;
    const { timebase, thread } = this.parts;
    if (reason === 'threads')
      this.vigils.attempt(watches, patienceMs, () => thread.waitingThreads());
    if (watches.some(({ block, word }) => thread.frames.firstWord(block) !== word))
      return this.proceed(nowNs);
    const alarm = this.parts.node.sleep(
      watches.map(({ block }) => block),
      this.answer,
    );
    // A processor that will wake by itself is not stalled, and so counts as running.
    this.waiting = { activity: patienceMs === Infinity ? this.activityFor(reason) : RUNNING };
    if (patienceMs !== Infinity) {
      const napMs = Math.min(Math.max(patienceMs, SHORTEST_NAP_MS), LONGEST_NAP_MS);
      timebase.timer.after(napMs, () => timebase.at(nowNs + napMs * 1e6, alarm));
    }
    this.advance(nowNs);
  }

  private activityFor(reason: WaitReason): Activity {
    if (reason === 'threads')
      return { kind: 'threads-asleep', threads: this.vigils.latest!.threads };
    if ('cells' in reason) {
      const { cells: block, index, count } = reason;
      return { kind: 'at-cells', block, index, count, quorum: 'any' };
    }
    return 'lock' in reason
      ? { kind: 'at-lock', block: reason.lock }
      : { kind: 'at-barrier', number: reason.barrier };
  }

  private ask(nowNs: number, { topic, call }: Question): void {
    const { services, thread } = this.parts;
    const waiting = (this.waiting = { activity: RUNNING });
    const reply = (given: Reply, timeNs: number) => {
      thread.give(given);
      this.proceed(timeNs);
    };
    this.askedMs = performance.now();
    (services[topic] as Service<typeof call>).serve(call, {
      nowNs,
      waits: (activity) => void (waiting.activity = activity),
      answer: (value, timeNs) => reply({ value }, timeNs),
      refuse: (refusal) => reply({ refusal }, nowNs),
    });
  }

  private askNiu(calledNs: number, call: NiuCall): void {
    const { niuCalls, mailbox } = this;
    const { thread, scheduler } = this.parts;
    let again = false;
    this.waiting = {
      get activity() {
        return {
          kind: 'at-niu',
          what: niuCalls.describe(call, !mailbox.interruptsEnabled),
        } as const;
      },
      retry: (nowNs) => {
        const completion = niuCalls.attempt(call, nowNs, again);
        again = true;
        if (!completion) return;
        thread.give(completion.reply);
        // With no global clock, the event that prompted this attempt may be anybody's.
        this.proceed(scheduler.deterministic ? nowNs : (completion.causeNs ?? nowNs));
      },
    };
    this.advance(calledNs);
  }

  /** Runs a handler if one is due, and otherwise sees whether the waiting call can be answered. */
  private readonly advance = (nowNs: number, mayInterrupt = true): void => {
    const { waiting, mailbox } = this;
    if (this.advancing || this.handling) return;
    if (!waiting) return this.announceHandler();
    this.advancing = true;
    if (mayInterrupt && this.parts.node.niu.hasDispatch && mailbox.interruptsEnabled) {
      this.handling = {};
      this.parts.thread.give(this.niuCalls.dispatch());
      this.parts.scheduler.run(mailbox, () => mailbox.interrupt(), this.called);
    } else waiting.retry?.(nowNs);
    this.advancing = false;
  };

  private endHandler(nowNs: number, end: HandlerEnd): void {
    this.niuCalls.endHandler(end);
    const { answer } = this.handling!;
    this.handling = undefined;
    if (answer) return this.answer(...answer);
    // The program gets its turn between two handlers, or a stream of them could starve it.
    this.advance(nowNs, false);
    if (this.waiting) this.advance(nowNs);
  }

  /** Tells a running processor that a handler is due, so that it stops at its next safepoint. */
  private announceHandler(): void {
    const { mailbox } = this;
    const due = this.parts.node.niu.hasDispatch;
    mailbox.handlerDue = due;
    if (due && mailbox.interruptsEnabled) mailbox.requestStop(true);
  }
}
