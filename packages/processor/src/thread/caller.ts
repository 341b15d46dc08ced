import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { FileCall, FileReply } from '../file-calls.ts';
import { Op, type Note } from '../mailbox.ts';
import type { Dispatch, HandlerEnd, NiuCall, ValueOf } from '../messages/calls.ts';
import { describeThrown } from '../program.ts';
import type { Reply, Topics } from '../questions.ts';
import type { Core } from './core.ts';

/** What runs a program's handlers of active messages. */
export interface Interrupts {
  serve(dispatch: Dispatch): HandlerEnd;
  /** Accounts for the polls since it was last asked, which cost time only if the processor was working. */
  countPolls(working: boolean): void;
}

/** The program's side of its turns with the node: makes each call, and runs handlers while it waits. */
export class Caller {
  interrupts: Interrupts | undefined;
  inHandler = false;

  constructor(
    private readonly core: Core,
    private readonly port: MessagePort,
    private readonly context: number,
  ) {}

  call(op: Op, block: number, argument: number): void {
    const { core, interrupts } = this;
    const { mailbox } = core;
    if (this.inHandler && op !== Op.Note) this.trespass('touch shared memory');
    if (!this.inHandler) interrupts?.countPolls(true);
    mailbox.call(op, core.nowNs(), block, argument);
    while (mailbox.interrupted) {
      this.port.postMessage(interrupts!.serve(this.collect<Dispatch>()));
      mailbox.call(Op.EndHandler, core.nowNs(), this.context, 0);
    }
    core.catchUp(mailbox.timeNs);
    if (!this.inHandler) interrupts?.countPolls(false);
  }

  note(note: Note): void {
    this.port.postMessage(note);
    this.call(Op.Note, this.context, 0);
  }

  askForFile(call: FileCall): FileReply {
    this.note({ kind: 'file', call });
    return this.collect<FileReply>();
  }

  askNiu<Call extends NiuCall>(call: Call): ValueOf<Call['kind']> {
    const { core } = this;
    if (this.inHandler) this.trespass('wait, or use queues or DMA');
    core.mailbox.listHeldLocks(core.heldLocks);
    this.port.postMessage(call);
    if ('wait' in call && !call.wait) core.nudge();
    core.timed('waiting', () => this.call(Op.Niu, this.context, 0));
    core.unstall();
    return this.collectValue();
  }

  /** Asks a service, and waits for its answer. */
  ask<Value, Topic extends keyof Topics = keyof Topics>(topic: Topic, call: Topics[Topic]): Value {
    const { core } = this;
    if (this.inHandler) this.trespass('touch shared memory');
    core.mailbox.listHeldLocks(core.heldLocks);
    this.port.postMessage({ topic, call });
    core.timed('waiting', () => this.call(Op.Ask, this.context, 0));
    core.unstall();
    return this.collectValue();
  }

  /**
   * Runs a handler, and returns what it threw. The controller is free to move frames meanwhile, so
   * even a hit ends the run. The hit path has no test for that, but it does count.
   */
  asHandler(handler: () => void): { thrown: unknown } | undefined {
    const before = this.core.accesses();
    let failure;
    this.inHandler = true;
    try {
      handler();
    } catch (thrown) {
      failure = { thrown };
    }
    if (this.core.accesses() !== before) this.trespass('touch shared memory');
    this.inHandler = false;
    return failure;
  }

  /** The note is never answered, so the program cannot catch this. */
  private trespass(deed: string): void {
    const thrown = describeThrown(new Error(`a handler of active messages may not ${deed}`));
    this.note({ kind: 'threw', during: 'run', thrown });
  }

  private collectValue<Value>(): Value {
    const reply = this.collect<Reply>();
    if ('refusal' in reply) throw new Error(reply.refusal);
    return reply.value as Value;
  }

  private collect<Given>(): Given {
    return receiveMessageOnPort(this.port)!.message as Given;
  }
}
