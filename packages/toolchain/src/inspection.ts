import { Worker } from 'node:worker_threads';
import type { Layout, MemoryKind, ParamValue, Thrown } from '@floe/processor';

export interface LayoutQuestion {
  params: Record<string, ParamValue>;
  nodes: number;
  blockBytes: number;
  memory: MemoryKind;
}

/** A program of tasks also has the names of its threads. */
export type Outline = Layout & { threads?: string[] };

export type Answer<Value> = { value: Value } | { thrown: Thrown };

/**
 * A program, loaded at the launcher to learn its parameters and layout. It gets a thread, so that
 * whatever it does while loading, the launcher can still be interrupted.
 */
export class Inspection {
  private readonly worker: Worker;
  private abandon = (): void => {};

  constructor(
    code: string,
    private readonly signal: AbortSignal,
  ) {
    // What it prints while loading, it will print again on the nodes.
    this.worker = new Worker(new URL('./inspector.js', import.meta.url), {
      workerData: code,
      stdout: true,
      stderr: true,
    });
    signal.addEventListener('abort', this.aborted);
  }

  /** Ask for these first. Only numbers, booleans and strings can be set, and so only they are listed. */
  defaults(): Promise<Answer<Record<string, ParamValue>>> {
    return this.answer();
  }

  layout(question: LayoutQuestion): Promise<Answer<Outline>> {
    this.worker.postMessage(question);
    return this.answer();
  }

  close(): void {
    this.signal.removeEventListener('abort', this.aborted);
    void this.worker.terminate();
  }

  private readonly aborted = (): void => this.abandon();

  private answer<Value>(): Promise<Answer<Value>> {
    const { worker, signal } = this;
    return new Promise((resolve, reject) => {
      const ended = (message: string) => resolve({ thrown: { message, stack: '' } });
      worker.once('message', resolve);
      worker.once('error', (error) => ended(error.message));
      worker.once('exit', () => ended('it exited while it was being loaded'));
      signal.throwIfAborted();
      this.abandon = () => reject(signal.reason as Error);
    });
  }
}
