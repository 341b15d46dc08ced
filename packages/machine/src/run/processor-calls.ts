import type { Demand } from '@floe/coherence';
import type { Timebase } from '@floe/niu';
import { Op, type Mailbox, type Note, type ProgramThread, type WaitReason } from '@floe/processor';
import type { Node } from '../node.ts';
import type { Activity } from './node-status.ts';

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
  fetched(blocks: number): void;
  /** The thread waits until `proceed` or `carryOn`. */
  note(nowNs: number, note: Note): void;
}

/** Takes turns with a node's processor: halts the node at each call, serves it, and answers. */
export class ProcessorCalls {
  activity = RUNNING;
  private readonly mailbox: Mailbox;

  constructor(private readonly parts: CallParts) {
    this.mailbox = parts.thread.mailbox;
    parts.scheduler.run(this.mailbox, () => {}, this.called);
  }

  /** Lets the thread go on from the time of its last call. */
  carryOn(): void {
    this.parts.timebase.at(this.mailbox.timeNs, (nowNs) => this.proceed(nowNs));
  }

  proceed(timeNs: number): void {
    this.parts.node.run();
    this.answer(timeNs, 0);
  }

  private readonly answer = (timeNs: number, fetched: number): void => {
    const { mailbox } = this;
    const laterNs = Math.max(timeNs, mailbox.timeNs);
    this.parts.fetched(fetched);
    this.activity = RUNNING;
    this.parts.scheduler.run(mailbox, () => mailbox.answer(laterNs, fetched), this.called);
  };

  private readonly called = (): void => {
    this.mailbox.requestStop(false);
    this.parts.node.halt();
    this.parts.timebase.at(this.mailbox.timeNs, this.serve);
  };

  private readonly serve = (nowNs: number): void => {
    const { op, block, argument } = this.mailbox;
    switch (op) {
      case Op.ReadMiss:
        return this.miss(nowNs, { kind: 'access', block, need: 'read' });
      case Op.WriteMiss:
        return this.miss(nowNs, { kind: 'access', block, need: 'write' });
      case Op.FetchAheadToRead:
        return this.miss(nowNs, { kind: 'fetch-ahead', block, count: argument, need: 'read' });
      case Op.FetchAheadToWrite:
        return this.miss(nowNs, { kind: 'fetch-ahead', block, count: argument, need: 'write' });
      case Op.Sleep:
        return this.sleep(nowNs);
      case Op.Yield:
        return this.proceed(nowNs);
      case Op.Note:
        return this.parts.note(nowNs, this.parts.thread.takeNote());
    }
  };

  private miss(nowNs: number, demand: Demand): void {
    this.activity = { kind: 'missing', block: demand.block };
    this.parts.node.demand(demand, nowNs, this.answer);
  }

  /** A block may have gone, or even come back changed, since the thread looked at it. */
  private sleep(nowNs: number): void {
    const { watches, reason, patienceMs } = this.mailbox;
    const { timebase } = this.parts;
    if (watches.some(({ block, word }) => this.parts.thread.frames.firstWord(block) !== word))
      return this.proceed(nowNs);
    const alarm = this.parts.node.sleep(
      watches.map(({ block }) => block),
      this.answer,
    );
    // A processor that will wake by itself is not stalled, and so counts as running.
    if (patienceMs === Infinity) this.activity = this.activityFor(reason);
    else {
      const napMs = Math.min(Math.max(patienceMs, SHORTEST_NAP_MS), LONGEST_NAP_MS);
      timebase.timer.after(napMs, () => timebase.at(nowNs + napMs * 1e6, alarm));
    }
  }

  private activityFor(reason: WaitReason): Activity {
    if (reason === 'threads')
      return { kind: 'threads-asleep', threads: this.parts.thread.waitingThreads() };
    return 'lock' in reason
      ? { kind: 'at-lock', block: reason.lock }
      : { kind: 'at-barrier', number: reason.barrier };
  }
}
