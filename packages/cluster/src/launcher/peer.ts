import type { Channel } from '../wire/channel.ts';
import type { Hello, ToDaemon, ToLauncher } from '../wire/frames.ts';

/** A daemon that has joined. */
export interface Peer extends Hello {
  channel: Channel<ToLauncher, ToDaemon>;
}
