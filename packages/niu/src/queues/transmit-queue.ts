import type { Priority } from '@floe/fabric';
import type { Step } from '../agenda.ts';
import { Refusal, type Core } from '../core.ts';
import type { QueueKind } from '../names.ts';
import type { FlowControl } from './flow-control.ts';
import { checkSize, MAX_LINES, MAX_TAG_ON_BYTES, unitsFor } from './formats.ts';
import { Ring, RING_UNITS } from './ring.ts';

/** Room for each message that a ring can hold to have TagOn data of its own. */
export const TAG_ON_AREA_BYTES = RING_UNITS * MAX_TAG_ON_BYTES;

/** An entry of a translation table, or the address that a privileged sender gives in its place. */
export interface Address {
  node: number;
  queue: number;
  droppable: boolean;
}

export interface Outgoing {
  /** A number is logical, and is looked up in the queue's table. */
  destination: number | Address;
  bytes: Uint8Array;
  /** Data in the queue's TagOn area. It must not change until the message has left. */
  tagOn?: { offset: number; bytes: number } | undefined;
  requester: number;
  readyNs: number;
}

type Translated = Omit<Outgoing, 'destination'> & { destination: Address };

export interface TransmitSetup {
  name: string;
  kind: QueueKind;
  priority: Priority;
  orderingSet: number;
  table: readonly (Address | undefined)[];
}

/** A finite queue from software to the network. Software reaches only `post` and the TagOn area. */
export class TransmitQueue {
  table: TransmitSetup['table'];
  /** Whether senders may give addresses in place of logical destinations. */
  privileged = false;
  /** If not, the service processor emulates it. */
  resident = true;
  /** Whether the NIU, and not software, takes a Basic message out of the processor's cache. */
  reclaim = false;
  /** The error register: why the queue has been shut down. */
  error: string | undefined;
  private readonly ring: Ring<Translated>;
  private area: Uint8Array | undefined;
  private sending = false;

  constructor(
    private readonly core: Core,
    private readonly flowControl: FlowControl,
    private readonly setup: TransmitSetup,
  ) {
    this.table = setup.table;
    this.ring = new Ring(setup.kind === 'basic' ? MAX_LINES : 1);
  }

  get length(): number {
    return this.ring.length;
  }

  get tagOnArea(): Uint8Array {
    return (this.area ??= new Uint8Array(TAG_ON_AREA_BYTES));
  }

  hasRoomFor(bytes: Uint8Array): boolean {
    return this.ring.fits(unitsFor(this.setup.kind, bytes));
  }

  /**
   * Says whether there was room: a full queue never stalls its writer. A message that breaks the
   * queue's protection shuts it down, though what was posted before still goes.
   */
  post(outgoing: Outgoing): boolean {
    const { bytes, tagOn } = outgoing;
    checkSize(bytes.length, tagOn?.bytes ?? 0);
    const address = this.translate(outgoing.destination);
    if (tagOn && (tagOn.offset < 0 || tagOn.offset + tagOn.bytes > TAG_ON_AREA_BYTES))
      this.error ??= 'its TagOn data lies out of bounds';
    if (this.error !== undefined)
      throw new Refusal(`${this.setup.name} is shut down: ${this.error}`);
    if (!this.hasRoomFor(bytes)) return false;
    this.ring.push({ ...outgoing, destination: address! }, unitsFor(this.setup.kind, bytes));
    if (!this.sending) this.sendNext();
    return true;
  }

  private translate(destination: Outgoing['destination']): Address | undefined {
    if (typeof destination !== 'number' && !this.privileged)
      this.error ??= 'it may not use physical addresses';
    const address = typeof destination === 'number' ? this.table[destination] : destination;
    if (!address) this.error ??= `it has no destination ${destination as number}`;
    else if (!(address.node >= 0 && address.node < this.core.nodes))
      this.error ??= `there is no node ${address.node}`;
    return address;
  }

  private sendNext(): void {
    const head = this.ring.at(0);
    this.sending = head !== undefined;
    if (!head) return;
    const { costs, agenda, serviceProcessor } = this.core;
    const { requester, readyNs } = head;
    const isBasic = this.setup.kind === 'basic';
    const copyNs = unitsFor(this.setup.kind, head.bytes) * costs.lineNs;
    const offer: Step = (nowNs) => this.offer(head, nowNs);
    const launch: Step = (nowNs) => serviceProcessor.work(requester, nowNs, costs.launchNs, offer);

    if (this.resident) agenda.at(readyNs + (isBasic && this.reclaim ? copyNs : 0), offer);
    else if (!isBasic) launch(readyNs);
    // Firmware learns a Basic message's header only when it has been copied out of memory.
    else
      serviceProcessor.work(requester, readyNs, costs.marshalNs, (nowNs) => launch(nowNs + copyNs));
  }

  private offer({ destination, bytes, tagOn, requester }: Translated, readyNs: number): void {
    const { node, costs } = this.core;
    const { kind, priority, orderingSet } = this.setup;
    const { node: to, queue, droppable } = destination;
    const data = tagOn && this.tagOnArea.subarray(tagOn.offset, tagOn.offset + tagOn.bytes);
    this.flowControl.offer({
      message: {
        source: node,
        destination: to,
        queue,
        priority,
        orderingSet,
        ordered: false,
        droppable,
        requester,
        bytes: data ? Buffer.concat([bytes, data]) : bytes,
      },
      readyNs,
      latencyNs: kind === 'basic' ? costs.basicSendNs : costs.sendNs,
      taken: () => {
        this.ring.shift();
        this.sendNext();
      },
    });
  }
}
