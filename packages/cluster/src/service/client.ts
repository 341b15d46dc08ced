import {
  InputError,
  openLog,
  unknownResult,
  type Engine,
  type FileCall,
  type Result,
  type RunRequest,
} from '@floe/machine';
import { Channel } from '../wire/channel.ts';
import { dial, Refused } from '../wire/dial.ts';
import type { WebSocket } from 'ws';
import { clientOptions } from './client-options.ts';
import { toClientSchema, type ToClient, type ToService } from './job-frames.ts';

/** The engine that hands its job to the standing cluster at `address`. */
export function standingCluster(address: string): Engine {
  const options = clientOptions(address);

  return async (request, logFolder) => {
    const log = openLog('client', logFolder);
    log.info({ address, config: request.job.config }, 'run begins');
    const result = await dial(new URL('/jobs', address), options, (socket) =>
      submit(socket, request),
    ).catch((error: Error) => {
      if (error instanceof Refused)
        throw new InputError(`the cluster at ${address} refused the job: ${error.message}`);
      return unknownResult(request.job, {
        kind: 'unreachable',
        message: `the launcher at ${address} is unreachable: ${error.message}.`,
      });
    });
    log.info({ verdict: result.verdict, error: result.error }, 'run ends');
    return result;
  };
}

function submit(socket: WebSocket, request: RunRequest): Promise<Result> {
  const { job, regions, signal } = request;
  return new Promise((resolve, reject) => {
    const channel = new Channel<ToClient, ToService>(socket, toClientSchema, {
      receive(frame) {
        if (frame.type === 'print') request.print(frame.stream, frame.text);
        else if (frame.type === 'progress') request.progress(frame);
        else if (frame.type === 'file') void serveFile(frame.id, frame.call);
        else resolve(JSON.parse(frame.json) as Result);
      },
      closed: (reason, refusal) => reject(refusal ?? new Error(reason)),
    });
    const serveFile = async (id: number, call: FileCall) =>
      channel.send({ type: 'file', id, reply: await request.files(call) });
    const cancel = () => channel.send({ type: 'cancel' });
    channel.send({ type: 'submit', job, regions: [...regions] });
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
  });
}
