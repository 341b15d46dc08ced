import { Fifo } from '@floe/fabric';
import type { Step } from '../agenda.ts';
import type { Core } from '../core.ts';
import type { Arrival } from '../message.ts';
import type { Sink } from '../receive-unit.ts';
import { linesIn, readDataPacket, type Transfer } from './transfer.ts';

const CHANNELS = 8;

interface Claim {
  transfer: Transfer;
  memory: Uint8Array;
  requester: number;
  readyNs: number;
  granted(channel: number, nowNs: number): void;
  /** The last line has been written. */
  landed: Step;
  /** The service processor has handled the counter's acknowledgement. */
  completed: Step;
}

/** The destination's side of DMA: writes what arrives to memory, and counts it down on a channel. */
export class Channels implements Sink {
  private readonly open: ({ claim: Claim; linesLeft: number; lastNs: number } | undefined)[] =
    Array.from({ length: CHANNELS });
  private readonly waiting = new Fifo<Claim>();

  constructor(private readonly core: Core) {}

  claim(claim: Claim): void {
    const channel = this.open.indexOf(undefined);
    if (channel < 0) this.waiting.push(claim);
    else this.grant(channel, claim, claim.readyNs);
  }

  accept({ message, arrivalNs }: Arrival): boolean {
    const { agenda, serviceProcessor, costs } = this.core;
    const { channel, offset, data } = readDataPacket(message.bytes);
    const counter = this.open[channel]!;
    const { transfer, memory, requester } = counter.claim;
    const lines = linesIn(data.length);
    const written: Step = (nowNs) => {
      memory.set(data, offset);
      counter.lastNs = Math.max(counter.lastNs, nowNs);
      if ((counter.linesLeft -= lines) > 0) return;
      counter.claim.landed(counter.lastNs);
      serviceProcessor.work(requester, counter.lastNs, costs.handlerNs, (ns) =>
        this.close(channel, ns),
      );
    };
    const write: Step = (nowNs) => agenda.at(nowNs + lines * costs.lineNs, written);
    if (transfer.method === 'firmware')
      serviceProcessor.work(requester, arrivalNs, costs.packetInNs, write);
    else write(arrivalNs);
    return true;
  }

  private grant(channel: number, claim: Claim, nowNs: number): void {
    this.open[channel] = { claim, linesLeft: linesIn(claim.transfer.bytes), lastNs: 0 };
    claim.granted(channel, nowNs);
  }

  private close(channel: number, nowNs: number): void {
    this.open[channel]!.claim.completed(nowNs);
    this.open[channel] = undefined;
    const next = this.waiting.shift();
    if (next) this.grant(channel, next, Math.max(nowNs, next.readyNs));
  }
}
