import { HIGH } from '@floe/fabric';
import { Refusal, type Core } from '../core.ts';
import { OrderingSet, SystemQueue } from '../names.ts';
import { BlockTransmitter } from './block-transmitter.ts';
import { Channels } from './channels.ts';
import {
  checkTransfer,
  decodeNotice,
  encodeNotice,
  Phase,
  type Notice,
  type Place,
  type Transfer,
} from './transfer.ts';

const MOST_BUFFERS = 1024;
/** This bounds what one node can make the others remember. */
const MOST_OUTSTANDING = 64;

/** Private memory that transfers may read and write. */
export interface Pinned {
  memory: Uint8Array;
  /** What completed transfers have brought in, and when the last of them did. */
  arrivedBytes: number;
  arrivedNs: number;
}

/** The DMA firmware, which sets transfers up between pinned buffers. Hardware moves the data. */
export class Dma {
  readonly buffers: Pinned[] = [];
  /** Of the transfers that this node has started. */
  outstanding = 0;
  finishedNs = 0;
  /** Why the first of them to fail did so. Software clears it. */
  error: string | undefined;
  private readonly transmitter: BlockTransmitter;
  private readonly channels: Channels;
  /** Another node may name a buffer that this one has yet to pin. */
  private early: { buffer: number; resume: (nowNs: number) => void }[] = [];

  constructor(private readonly core: Core) {
    this.transmitter = new BlockTransmitter(core);
    this.channels = new Channels(core);
    core.receiveUnit.install(SystemQueue.RemoteCommand, this.channels);
    core.serviceProcessor.register(SystemQueue.DmaControl, ({ bytes, requester }, nowNs) =>
      this.hear(decodeNotice(bytes), requester, nowNs),
    );
  }

  /** Returns the buffer's number. */
  pin(memory: Uint8Array, nowNs: number): number {
    const number = this.buffers.length;
    if (number === MOST_BUFFERS) throw new Refusal(`a node can pin ${MOST_BUFFERS} buffers`);
    this.buffers.push({ memory, arrivedBytes: 0, arrivedNs: 0 });
    const { early } = this;
    this.early = early.filter(({ buffer }) => buffer !== number);
    for (const { buffer, resume } of early)
      if (buffer === number) this.core.agenda.at(nowNs, resume);
    return number;
  }

  /** Says whether the transfer could be taken on now. */
  start(transfer: Transfer, readyNs: number): boolean {
    const { node, nodes, serviceProcessor, costs } = this.core;
    checkTransfer(transfer, nodes);
    if (this.outstanding === MOST_OUTSTANDING) return false;
    this.outstanding++;
    const notice = { ...transfer, phase: Phase.Start, value: 0 };
    serviceProcessor.work(node, readyNs, costs.handlerNs, (nowNs) => {
      if (transfer.from.node === node) this.hear(notice, node, nowNs);
      else this.tell(transfer.from.node, notice, node, nowNs);
    });
    return true;
  }

  leftovers(): string[] {
    const buffers = new Set(this.early.map(({ buffer }) => buffer));
    const waits = [...buffers].map(
      (buffer) => `a transfer waits for buffer ${buffer} to be pinned`,
    );
    return this.error === undefined ? waits : [this.error, ...waits];
  }

  private hear(notice: Notice, initiator: number, nowNs: number): void {
    const { from, to } = notice;
    const pass = (node: number, phase: Phase, value: number, timeNs: number) =>
      this.tell(node, { ...notice, phase, value }, initiator, timeNs);

    switch (notice.phase) {
      case Phase.Start:
        if (this.admits(from, notice, initiator, nowNs)) pass(to.node, Phase.Setup, 0, nowNs);
        return;
      case Phase.Setup: {
        if (!this.admits(to, notice, initiator, nowNs)) return;
        const pinned = this.buffers[to.buffer]!;
        return this.channels.claim({
          transfer: notice,
          memory: pinned.memory,
          requester: initiator,
          readyNs: nowNs,
          granted: (channel, grantedNs) => pass(from.node, Phase.Go, channel, grantedNs),
          landed: (landedNs) => {
            pinned.arrivedBytes += notice.bytes;
            pinned.arrivedNs = Math.max(pinned.arrivedNs, landedNs);
          },
          completed: (doneNs) => pass(initiator, Phase.Done, 0, doneNs),
        });
      }
      case Phase.Go:
        return this.transmitter.add({
          transfer: notice,
          channel: notice.value,
          memory: this.buffers[from.buffer]!.memory,
          requester: initiator,
          readyNs: nowNs,
        });
      case Phase.OutOfBounds:
        this.error ??=
          `a transfer of ${notice.bytes} bytes from ${from.offset} on n${from.node} to ` +
          `${to.offset} on n${to.node} runs past the end of a buffer of ${notice.value}`;
        return this.finish(nowNs);
      case Phase.Done:
        return this.finish(nowNs);
    }
  }

  /** Checks this node's end of a transfer. If it says no, it has refused it or will try it again. */
  private admits({ buffer, offset }: Place, notice: Notice, initiator: number, nowNs: number) {
    const size = this.buffers[buffer]?.memory.length;
    if (size === undefined)
      this.early.push({
        buffer,
        resume: (ns) => this.hear(notice, initiator, Math.max(ns, nowNs)),
      });
    else if (offset + notice.bytes <= size) return true;
    else
      this.tell(initiator, { ...notice, phase: Phase.OutOfBounds, value: size }, initiator, nowNs);
    return false;
  }

  private finish(nowNs: number): void {
    this.outstanding--;
    this.finishedNs = Math.max(this.finishedNs, nowNs);
  }

  private tell(destination: number, notice: Notice, requester: number, nowNs: number): void {
    const { node, costs, transmitUnit } = this.core;
    const message = {
      source: node,
      destination,
      queue: SystemQueue.DmaControl,
      priority: HIGH,
      orderingSet: OrderingSet.Dma,
      ordered: false,
      droppable: false,
      requester,
      bytes: encodeNotice(notice),
    } as const;
    transmitUnit.launch(message, nowNs, costs.sendNs);
  }
}
