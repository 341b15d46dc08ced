import type { WebSocket } from 'ws';
import type { Log } from '@floe/machine';
import type { Launcher } from '../launcher/launcher.ts';
import { Channel } from '../wire/channel.ts';
import { toDeskSchema, type FromDesk, type ToDesk } from './router-frames.ts';

/**
 * Serves one client of `floe routers`: says what machine is running, and passes one operation on to
 * its routers. The operation goes to that job or to none, never to the job that follows it.
 */
export function serveRouterClient(socket: WebSocket, launcher: Launcher, log: Log): void {
  const run = launcher.running;
  let asked = false;

  const operate = async ({ routers, operation }: ToDesk) => {
    if (operation.kind !== 'look') log.info({ routers, operation }, 'maintenance');
    const answers = await Promise.all(
      routers.map(async (router) => (await run?.maintain(router, operation)) ?? null),
    );
    channel.send({ type: 'answers', answers });
    channel.close();
  };
  const channel: Channel<ToDesk, FromDesk> = new Channel(socket, toDeskSchema, {
    receive(frame) {
      if (asked) return channel.refuse('a connection carries one operation');
      asked = true;
      void operate(frame);
    },
    closed() {},
  });
  channel.expectGreeting().send({
    type: 'machine',
    nodes: run?.job.config.nodes ?? launcher.nodes,
    program: run?.job.program.name ?? null,
  });
}
