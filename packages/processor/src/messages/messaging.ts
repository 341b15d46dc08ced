import type { Messaging, Polled, Queue } from '../public-messages.ts';
import type { ThreadSetup } from '../setup.ts';
import type { Core } from '../thread/core.ts';
import { installHandlers } from './active-messages.ts';
import { list, whole } from './arguments.ts';
import { PinnedBuffer } from './dma-buffer.ts';
import { Basic, Express, LAST_QUEUE, SoftwareQueue } from './queues.ts';

export function createMessaging(core: Core, setup: ThreadSetup): Messaging {
  const costs = setup.costs.messages;
  const opener = <Kind>(open: (number: number) => Kind) => {
    const opened = new Map<number, Kind>();
    return (number = 0) => {
      if (!opened.has(number))
        opened.set(number, open(whole("a queue's number", number, 0, LAST_QUEUE)));
      return opened.get(number)!;
    };
  };

  function poll(queues: readonly Queue[], wait: boolean): Polled | undefined {
    list('a poll', queues);
    const names = queues.map((queue) => {
      if (queue instanceof SoftwareQueue) return queue.name;
      throw new TypeError('only what cpu.express() and cpu.basic() return can be polled');
    });
    const answer = core.caller.askNiu({ kind: 'poll', queues: names, wait });
    const queue = answer && queues[answer.index]!;
    if (queue instanceof Express) return { queue, message: queue.read(answer!.received!) };
    core.spend(costs.loadNs);
    return queue && { queue };
  }

  return {
    express: opener((number) => new Express({ kind: 'express', number }, core, costs)),
    basic: opener((number) => new Basic({ kind: 'basic', number }, core, costs)),
    poll: (queues) => poll(queues, false),
    awaitAny: (queues) => poll(queues, true)!,
    pin: (bytes) => new PinnedBuffer(bytes, setup, core),
    handle: (handlers) => installHandlers(core, setup, handlers),
  };
}
