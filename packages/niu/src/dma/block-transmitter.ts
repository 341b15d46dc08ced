import { Fifo, NORMAL } from '@floe/fabric';
import type { Step } from '../agenda.ts';
import type { Core } from '../core.ts';
import { OrderingSet, SystemQueue } from '../names.ts';
import { dataPacket, PACKET_DATA_BYTES, type Transfer } from './transfer.ts';

interface Job {
  transfer: Transfer;
  channel: number;
  memory: Uint8Array;
  requester: number;
  readyNs: number;
}

/**
 * The source's side of DMA: reads memory and sends it, one transfer after another. Reading starts
 * while the channel is being set up and stays ahead of the link, so no packet waits for the bus.
 */
export class BlockTransmitter {
  private readonly jobs = new Fifo<Job>();

  constructor(private readonly core: Core) {}

  add(job: Job): void {
    this.jobs.push(job);
    if (this.jobs.length === 1) this.sendFrom(job, 0, job.readyNs);
  }

  private sendFrom(job: Job, done: number, readyNs: number): void {
    const { node, costs, counters, serviceProcessor, transmitUnit } = this.core;
    const { transfer, channel, memory, requester } = job;
    const { from, to, bytes, method } = transfer;
    const end = Math.min(done + PACKET_DATA_BYTES, bytes);
    const data = memory.subarray(from.offset + done, from.offset + end);
    const message = {
      source: node,
      destination: to.node,
      queue: SystemQueue.RemoteCommand,
      priority: NORMAL,
      orderingSet: OrderingSet.Dma,
      ordered: false,
      droppable: false,
      requester,
      bytes: dataPacket(channel, to.offset + done, data),
    } as const;
    const taken: Step = (nowNs) => {
      counters.dmaBytes += data.length;
      if (end < bytes) return this.sendFrom(job, end, nowNs);
      this.jobs.shift();
      const next = this.jobs.at(0);
      if (next) this.sendFrom(next, 0, next.readyNs);
    };
    const offer: Step = (nowNs) =>
      transmitUnit.offer({ message, readyNs: nowNs, latencyNs: costs.sendNs, taken });
    if (method === 'hardware') offer(readyNs);
    else serviceProcessor.work(requester, readyNs, costs.packetOutNs, offer);
  }
}
