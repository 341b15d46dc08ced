import PQueue from 'p-queue';
import type { WebSocket } from 'ws';
import {
  formatCount,
  noFiles,
  unknownResult,
  type FileCall,
  type FileReply,
  type Job,
  type Log,
  type Result,
  type RunRequest,
} from '@floe/machine';
import type { JobBoard } from '../dashboard/job-board.ts';
import { Channel } from '../wire/channel.ts';
import { toServiceSchema, type ToClient, type ToService } from './job-frames.ts';

const MOST_WAITING = 100;
const SHUTDOWN = Symbol('shutdown');
/** A client that takes none of its output is treated as gone. */
const MOST_UNSENT_BYTES = 64 * 2 ** 20;

/** The calls that a client has yet to answer. */
type FileCalls = Map<number, (reply: FileReply) => void>;

export interface JobQueueOptions {
  nodes: number;
  log: Log;
  board: JobBoard;
  execute: (request: RunRequest) => Promise<Result>;
}

/** Takes jobs from clients, and runs them one after another. */
export class JobQueue {
  private readonly queue = new PQueue({ concurrency: 1 });
  private readonly unfinished = new Set<AbortController>();
  private closed = false;

  constructor(private readonly options: JobQueueOptions) {}

  get waiting(): number {
    return this.queue.size;
  }

  get running(): number {
    return this.queue.pending;
  }

  /** A job that is cancelled while it waits leaves the queue at once. One that runs ends in good order. */
  async run(
    request: Omit<RunRequest, 'signal'>,
    cancellation = new AbortController(),
  ): Promise<Result> {
    const { signal } = cancellation;
    const dequeue = new AbortController();
    const leaveQueue = () => dequeue.abort();
    const posting = this.options.board.post(request.job, () => cancellation.abort());
    let result: Result | undefined;
    const start = async () => {
      signal.removeEventListener('abort', leaveQueue);
      posting.begin();
      return (result = await this.options.execute({ ...request, signal }));
    };
    signal.addEventListener('abort', leaveQueue);
    this.unfinished.add(cancellation);
    request.progress({ phase: 'queued', misses: 0, finishedNodes: 0 });
    try {
      return await this.queue.add(start, { signal: dequeue.signal });
    } catch (error) {
      if (dequeue.signal.aborted)
        return unknownResult(request.job, {
          kind: 'interrupted',
          message: 'the job was cancelled while it waited.',
        });
      throw error;
    } finally {
      this.unfinished.delete(cancellation);
      posting.end(result);
    }
  }

  /** For a job that has no client. */
  runUnattended(job: Pick<RunRequest, 'job' | 'regions'>): void {
    this.run({ ...job, files: noFiles, print() {}, progress() {} }).catch((error: unknown) =>
      this.options.log.error({ err: error }, 'job refused'),
    );
  }

  accept(socket: WebSocket): void {
    const cancellation = new AbortController();
    const fileCalls: FileCalls = new Map();
    let submitted = false;
    const channel: Channel<ToService, ToClient> = new Channel(socket, toServiceSchema, {
      receive: (frame) => {
        if (frame.type === 'file') return fileCalls.get(frame.id)?.(frame.reply);
        if (frame.type === 'cancel')
          return submitted ? cancellation.abort() : channel.refuse('there is no job to cancel');
        const objection = submitted ? 'a connection carries one job' : this.objectionTo(frame.job);
        if (objection !== undefined) return channel.refuse(objection);
        submitted = true;
        void this.serve(frame, channel, cancellation, fileCalls);
      },
      closed: () => cancellation.abort(),
    });
    channel.expectGreeting();
  }

  /** Cancels every job, and waits until their clients have been told. */
  async close(): Promise<void> {
    this.closed = true;
    for (const cancellation of this.unfinished) cancellation.abort(SHUTDOWN);
    await this.queue.onIdle();
  }

  objectionTo({ config }: Job): string | undefined {
    const { nodes } = this.options;
    if (this.closed) return 'the cluster is shutting down';
    if (config.nodes > nodes)
      return `it asks for ${config.nodes} nodes, and the cluster has ${nodes}; lower --nodes`;
    if (config.engine !== 'cluster') return 'a standing cluster runs only the cluster engine';
    return this.waiting >= MOST_WAITING
      ? `${formatCount(MOST_WAITING, 'job')} are waiting already`
      : undefined;
  }

  private async serve(
    { job, regions }: Pick<RunRequest, 'job' | 'regions'>,
    channel: Channel<ToService, ToClient>,
    cancellation: AbortController,
    fileCalls: FileCalls,
  ) {
    let lastId = 0;
    const send = (frame: ToClient) =>
      channel.backlog > MOST_UNSENT_BYTES
        ? channel.cut('the client is not reading')
        : channel.send(frame);
    const files = (call: FileCall) => {
      const id = ++lastId;
      send({ type: 'file', id, call });
      return new Promise<FileReply>((resolve) => fileCalls.set(id, resolve)).finally(() =>
        fileCalls.delete(id),
      );
    };
    try {
      const result = await this.run(
        {
          job,
          regions,
          files,
          print: (stream, text) => send({ type: 'print', stream, text }),
          progress: (progress) => send({ type: 'progress', ...progress }),
        },
        cancellation,
      );
      if (result.error?.kind === 'interrupted' && cancellation.signal.reason === SHUTDOWN) {
        result.error = { kind: 'unreachable', message: 'the cluster was shut down.' };
      }
      channel.send({ type: 'result', json: JSON.stringify(result) });
      channel.close();
    } catch (error) {
      this.options.log.error({ err: error }, 'job refused');
      channel.refuse((error as Error).message);
    }
  }
}
