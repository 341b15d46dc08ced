import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import { Mailbox, type Note } from './mailbox.ts';
import { NodeMemory } from './node-memory.ts';
import type { ThreadData, ThreadSetup } from './setup.ts';
import { SharedFrames } from './shared-frames.ts';

/** The build puts the thread's entry point beside every bundle that starts one. */
const ENTRY = new URL('./thread.js', import.meta.url);

/** A program's worker thread, as its node's main thread sees it. */
export class ProgramThread {
  readonly mailbox: Mailbox;
  readonly frames: SharedFrames;
  readonly tally: Float64Array;
  private readonly worker: Worker;
  private readonly notes: MessagePort;
  private closed = false;

  /** `died` is for a thread that ends with no last word, as when its heap is exhausted. */
  constructor(setup: ThreadSetup, died: (error: NodeJS.ErrnoException) => void) {
    const memory = new NodeMemory(setup.plan);
    this.mailbox = new Mailbox(memory.buffer);
    this.frames = new SharedFrames(memory);
    this.tally = memory.tally;
    const { port1, port2 } = new MessageChannel();
    this.notes = port1;
    const workerData: ThreadData = { setup, memory: memory.memory, notes: port2 };
    this.worker = new Worker(ENTRY, { workerData, transferList: [port2] });
    const report = (error: Error) => {
      if (!this.closed) died(error);
      this.closed = true;
    };
    this.worker.on('error', report);
    this.worker.on('exit', () => report(new Error('the program ended before run() returned')));
  }

  takeNote(): Note {
    return receiveMessageOnPort(this.notes)!.message as Note;
  }

  async close(): Promise<void> {
    this.closed = true;
    this.mailbox.close();
    this.notes.close();
    await this.worker.terminate();
  }
}
