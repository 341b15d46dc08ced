/**
 * Stops and continues the daemon that started it, as the launcher says. A stopped process cannot
 * continue itself, nor notice that its launcher has gone, and the launcher may be on another host.
 */
import type { Credentials } from '../wire/credentials.ts';
import { dial } from '../wire/dial.ts';

export interface SignallerOrders {
  url: string;
  credentials: Credentials;
}

const daemon = process.ppid;

function finish(): void {
  if (process.connected) process.kill(daemon, 'SIGCONT');
  process.exit();
}

process.on('SIGINT', () => {});
process.on('SIGTERM', finish);
process.on('disconnect', finish);
process.once('message', ({ url, credentials }: SignallerOrders) => {
  dial(new URL(url), { ...credentials, maxFrameBytes: 16 }, (socket) => {
    socket.on('message', (order: Buffer) =>
      process.kill(daemon, order.toString() === 'stop' ? 'SIGSTOP' : 'SIGCONT'),
    );
    socket.on('close', finish);
    process.send?.('ready');
  }).catch(finish);
});
