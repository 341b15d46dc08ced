/**
 * Reactive flow control, as firmware. There is no control traffic until a receive queue overflows.
 * It then throttles every node that could send to it, and each of those stores what is meant for
 * that queue alone, so that its other traffic goes on.
 *
 * The thesis leaves open how a throttle is told from a later lift. Here they share an ordering set,
 * and so need neither numbers nor acknowledgements.
 */
import { Fifo, HIGH } from '@floe/fabric';
import type { Core } from '../core.ts';
import type { Message } from '../message.ts';
import { OrderingSet, SystemQueue } from '../names.ts';
import type { Offer } from '../transmit-unit.ts';

/** Beyond this many for one destination, the transmit queue itself stops. */
const MOST_STORED = 64;

/** What a sender knows of a receive queue that has throttled it, until its backlog has gone. */
interface Backlog {
  throttled: boolean;
  liftedNs: number;
  resending: boolean;
  stored: Fifo<Omit<Offer, 'taken'>>;
  /** The transmit queues that have stopped, with the message that each could not be rid of. */
  stopped: Offer[];
}

const keyOf = (node: number, queue: number) => node * 256 + queue;

export class FlowControl {
  private readonly backlogs = new Map<number, Backlog>();

  constructor(private readonly core: Core) {
    core.serviceProcessor.register(SystemQueue.FlowControl, (message, nowNs) =>
      this.hear(message, nowNs),
    );
  }

  /** Throttles a receive queue's senders, or lifts the throttle. Each takes a handler of its own. */
  announce(queue: number, throttled: boolean, requester: number, nowNs: number): void {
    const { node, nodes, costs, counters, serviceProcessor, transmitUnit } = this.core;
    if (throttled) counters.throttles++;
    for (let destination = 0; destination < nodes; destination++) {
      const message: Message = {
        source: node,
        destination,
        queue: SystemQueue.FlowControl,
        priority: HIGH,
        orderingSet: OrderingSet.System,
        ordered: false,
        droppable: false,
        requester,
        bytes: Uint8Array.of(queue, Number(throttled)),
      };
      serviceProcessor.work(requester, nowNs, costs.handlerNs, (readyNs) =>
        transmitUnit.launch(message, readyNs, costs.sendNs),
      );
    }
  }

  /** Passes a message on to the transmit unit, unless its destination has a backlog to join. */
  offer(offer: Offer): void {
    const { message } = offer;
    const backlog = this.backlogs.get(keyOf(message.destination, message.queue));
    if (!backlog || message.droppable) return this.core.transmitUnit.offer(offer);
    if (backlog.stored.length >= MOST_STORED) return void backlog.stopped.push(offer);
    backlog.stored.push(offer);
    const { serviceProcessor, costs } = this.core;
    serviceProcessor.work(message.requester, offer.readyNs, costs.demultiplexNs, offer.taken);
  }

  private hear({ source, bytes: [queue, throttled] }: Message, nowNs: number): void {
    const key = keyOf(source, queue!);
    const backlog = this.backlogs.get(key) ?? {
      throttled: true,
      liftedNs: 0,
      resending: false,
      stored: new Fifo(),
      stopped: [],
    };
    this.backlogs.set(key, backlog);
    backlog.throttled = throttled === 1;
    backlog.liftedNs = nowNs;
    if (!backlog.resending) this.resend(key, backlog);
  }

  /** What was stored all goes before anything may go directly again. */
  private resend(key: number, backlog: Backlog): void {
    const { serviceProcessor, transmitUnit, costs } = this.core;
    const next = backlog.stored.at(0);
    backlog.resending = !backlog.throttled && next !== undefined;
    if (backlog.throttled) return;
    if (!next) return void this.backlogs.delete(key);
    const taken = () => {
      backlog.stored.shift();
      const stopped = backlog.stopped.shift();
      if (stopped) this.offer({ ...stopped, readyNs: Math.max(stopped.readyNs, backlog.liftedNs) });
      this.resend(key, backlog);
    };
    const earliestNs = Math.max(next.readyNs, backlog.liftedNs);
    serviceProcessor.work(next.message.requester, earliestNs, costs.launchNs, (readyNs) =>
      transmitUnit.offer({ ...next, readyNs, taken }),
    );
  }
}
