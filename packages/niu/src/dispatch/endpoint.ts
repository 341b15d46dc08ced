import type { Priority } from '@floe/fabric';
import type { Core } from '../core.ts';
import { OrderingSet } from '../names.ts';
import type { FlowControl } from '../queues/flow-control.ts';
import { bytesOf, wordsOf } from '../queues/formats.ts';
import { ReceiveQueue } from '../queues/receive-queue.ts';
import { TransmitQueue } from '../queues/transmit-queue.ts';
import { WORDS, type InterfaceChip } from './interface-chip.ts';

/** Joins an interface chip to a pair of the NIU's queues, and so to its flow control. */
export class Endpoint {
  readonly inbox: ReceiveQueue;
  private readonly outbox: TransmitQueue;
  private moving = false;

  constructor(
    readonly chip: InterfaceChip,
    core: Core,
    flowControl: FlowControl,
    queue: number,
    priority: Priority,
  ) {
    this.inbox = new ReceiveQueue(core, flowControl, queue, 'basic');
    this.outbox = new TransmitQueue(core, flowControl, {
      name: 'the queue of active messages',
      kind: 'basic',
      priority,
      orderingSet: OrderingSet.Active,
      table: Array.from({ length: core.nodes }, (_, node) => ({ node, queue, droppable: false })),
    });
  }

  get unhandled(): number {
    return this.chip.held + this.inbox.unread;
  }

  /** Moves what can be moved, each way. Using a queue can lead back here, and the loops cover that. */
  move(): void {
    if (this.moving) return;
    this.moving = true;
    while (this.moveOneOut() || this.moveOneIn());
    this.moving = false;
  }

  private moveOneOut(): boolean {
    const { outgoing } = this.chip;
    if (!outgoing) return false;
    const { type, words, requester, timeNs: readyNs } = outgoing;
    const bytes = bytesOf(Int32Array.of(...words, type));
    if (!this.outbox.hasRoomFor(bytes)) return false;
    this.chip.sent();
    return this.outbox.post({ destination: words[0]! >>> 24, bytes, requester, readyNs });
  }

  private moveOneIn(): boolean {
    const { head } = this.inbox;
    if (!head || !this.chip.hasRoom) return false;
    const words = wordsOf(head.bytes);
    const { requester, arrivalNs: timeNs } = head;
    this.chip.receive({ type: words[WORDS]!, words: words.slice(0, WORDS), requester, timeNs });
    this.inbox.take(timeNs);
    return true;
  }
}
