import { Fifo, type Mailbox, type Scheduler } from '@floe/machine';
import type { TraceHash } from './trace-hash.ts';

interface Turn {
  mailbox: Mailbox;
  answer: (() => void) | undefined;
  called: () => void;
}

/** Lets one program thread run at a time, while the simulation stands still. */
export class Baton implements Scheduler {
  readonly deterministic = true;
  private readonly turns = new Fifo<Turn>();

  constructor(private readonly hash: TraceHash) {}

  get wanted(): boolean {
    return this.turns.length > 0;
  }

  run(mailbox: Mailbox, answer: () => void, called: () => void): void {
    this.turns.push({ mailbox, answer, called });
  }

  /** Gives the next thread its turn, and says whether that turn has ended in the time allowed. */
  pass(patienceMs: number): boolean {
    const turn = this.turns.at(0)!;
    const { mailbox } = turn;
    turn.answer?.();
    turn.answer = undefined;
    if (!mailbox.waitForCall(patienceMs)) return false;
    this.turns.shift();
    this.hash.fold(mailbox.timeNs, mailbox.block * 16 + mailbox.op);
    turn.called();
    return true;
  }
}
