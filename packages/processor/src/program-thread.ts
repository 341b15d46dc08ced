import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import type { FileReply } from './file-calls.ts';
import { Mailbox, type Note } from './mailbox.ts';
import type { Dispatch, HandlerEnd, NiuCall } from './messages/calls.ts';
import { NodeMemory } from './node-memory.ts';
import type { Question, Reply } from './questions.ts';
import type { ThreadData, ThreadSetup } from './setup.ts';
import { SharedFrames } from './shared-frames.ts';
import { AllocationLog } from './wasm/allocation-log.ts';
import { ThreadTable, type WaitingThread } from './wasm/thread-table.ts';

/** The build puts the thread's entry point beside every bundle that starts one. */
const ENTRY = new URL('./thread.js', import.meta.url);

/** Room for C code that recurses as deeply as it could in a native thread. */
const COMPILED_LIMITS = { stackSizeMb: 64 };

/** A node's processor, as the node's main thread sees it. */
export class ProgramThread {
  readonly mailbox: Mailbox;
  readonly frames: SharedFrames;
  readonly tally: Float64Array;
  readonly allocations = new AllocationLog();
  private readonly memory: NodeMemory;
  private readonly table = new ThreadTable();
  private readonly contexts: { worker: Worker; notes: MessagePort }[] = [];
  private caller = 0;
  private closed = false;

  /** `died` is for a worker that ends with no last word, as when its heap is exhausted. */
  constructor(
    private readonly setup: ThreadSetup,
    private readonly died: (error: NodeJS.ErrnoException) => void,
  ) {
    const memory = (this.memory = new NodeMemory(setup.plan));
    this.mailbox = new Mailbox(memory.buffer);
    this.frames = new SharedFrames(memory);
    this.tally = memory.tally;
    this.addContext();
  }

  addContext(): void {
    const { setup } = this;
    const { port1, port2 } = new MessageChannel();
    const workerData: ThreadData = {
      setup,
      memory: this.memory.memory,
      notes: port2,
      context: this.contexts.length,
      threadTable: this.table.buffer,
      allocations: this.allocations.buffer,
    };
    const worker = new Worker(ENTRY, {
      workerData,
      transferList: [port2],
      ...(setup.program.kind === 'compiled' && { resourceLimits: COMPILED_LIMITS }),
    });
    this.contexts.push({ worker, notes: port1 });
    const report = (error: Error) => {
      if (!this.closed) this.died(error);
      this.closed = true;
    };
    worker.on('error', report);
    worker.on('exit', () => report(new Error('the program ended before run() returned')));
  }

  /** What the thread has posted with its call. */
  take<Posted extends Note | NiuCall | HandlerEnd | Question>(): Posted {
    this.caller = this.mailbox.block;
    return receiveMessageOnPort(this.contexts[this.caller]!.notes)!.message as Posted;
  }

  /** Posts something for the worker that last posted, to be read when it has the turn. */
  give(value: FileReply | Reply | Dispatch): void {
    this.contexts[this.caller]!.notes.postMessage(value);
  }

  /** Good only while the processor sleeps. */
  waitingThreads(): WaitingThread[] {
    return this.table.waiting();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.mailbox.close();
    for (const { notes } of this.contexts) notes.close();
    await Promise.all(this.contexts.map(({ worker }) => worker.terminate()));
  }
}
