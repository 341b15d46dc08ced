import {
  bytesOf,
  describeQueue,
  MAX_TAG_ON_BYTES,
  Refusal,
  TAG_ON_AREA_BYTES,
  wordsOf,
  type Niu,
  type QueuePair,
} from '@floe/niu';
import type { Dispatch, HandlerEnd, NiuCall, Received, Reply } from '@floe/processor';
import { listed } from '../input/input-error.ts';

type Call<Kind> = Extract<NiuCall, { kind: Kind }>;

export interface Completion {
  reply: Reply;
  /** When the message or transfer that it reports came, if it reports one. */
  causeNs?: number | undefined;
}

const done = (value?: unknown, causeNs?: number): Completion => ({ reply: { value }, causeNs });

/** Carries out what a program asks of its NIU. */
export class NiuCalls {
  /** Whether the program has asked anything. */
  used = false;
  private commits = 0;
  /** For each transmit queue, where its last TagOn data lies. The area is used round and round. */
  private readonly tagOns = new Map<QueuePair, { offset: number; bytes: number }>();

  constructor(private readonly niu: Niu) {}

  dispatch(): Dispatch {
    this.used = true;
    return this.niu.activeMessages.dispatch();
  }

  endHandler(sends: HandlerEnd): void {
    if (!sends) return this.niu.activeMessages.squash();
    this.commits++;
    this.niu.activeMessages.commit(sends);
  }

  /** Returns nothing, and has had no effect, if the call must wait. `again` is for one that has. */
  attempt(call: NiuCall, nowNs: number, again: boolean): Completion | undefined {
    this.used = true;
    try {
      const completion = this.perform(call, nowNs);
      const isSend = call.kind === 'send' || call.kind === 'active-send';
      const full = !completion || ('value' in completion.reply && completion.reply.value === false);
      if (isSend && full && !again) this.niu.counters.sendFaults++;
      return completion;
    } catch (error) {
      if (error instanceof Refusal) return { reply: { refusal: error.message } };
      throw error;
    }
  }

  /** What a call that must wait is waiting for. */
  describe(call: NiuCall, masked: boolean): string {
    switch (call.kind) {
      case 'send':
        return `room in ${describeQueue(call.queue)}, to send to ${call.to}`;
      case 'receive':
        return `a message in ${describeQueue(call.queue)}`;
      case 'poll':
        return `a message in ${listed(call.queues.map(describeQueue), 'or') || 'no queue'}`;
      case 'await-bytes': {
        const { arrivedBytes } = this.niu.dma.buffers[call.buffer]!;
        return `${call.total} bytes in buffer ${call.buffer}, of which ${arrivedBytes} have come`;
      }
      case 'active-send':
        return `room to send an active message to n${call.message.words[0]! >>> 24}`;
      case 'await-handler':
        return `an active message${masked ? ', with the handlers masked' : ''}`;
      default:
        return 'DMA transfers to finish';
    }
  }

  private perform(call: NiuCall, nowNs: number): Completion | undefined {
    const { queues, dma } = this.niu;
    switch (call.kind) {
      case 'configure':
        return done(this.configure(call));
      case 'make-resident':
        return done(queues.makeResident(call.queue, nowNs));
      case 'send': {
        const sent = this.send(call, nowNs);
        return sent || !call.wait ? done(sent) : undefined;
      }
      case 'receive': {
        const received = this.receive(queues.open(call.queue), nowNs);
        return received || !call.wait ? done(received, received?.arrivalNs) : undefined;
      }
      case 'poll':
        return this.poll(call, nowNs);
      case 'pin':
        return done(dma.pin(new Uint8Array(call.memory), nowNs));
      case 'transfer':
        return dma.start(call.transfer, nowNs + call.delayNs) ? done() : undefined;
      case 'flush':
        return this.flush();
      case 'await-bytes': {
        const { arrivedBytes, arrivedNs } = dma.buffers[call.buffer]!;
        // A transfer of this node's that has failed may be the one that it waits for.
        if (arrivedBytes < call.total) this.raiseDmaError();
        return arrivedBytes >= call.total ? done(undefined, arrivedNs) : undefined;
      }
      case 'active-send':
        return this.niu.activeMessages.send(call.message) ? done() : undefined;
      case 'await-handler':
        return this.commits > call.commits ? done(undefined, 0) : undefined;
    }
  }

  private configure({ queue: name, settings }: Call<'configure'>): void {
    const { queues, nodes } = this.niu;
    const { inbox, outbox } = queues.open(name);
    const everyNode = Array.from({ length: nodes }, (_, node) => ({ node }));
    const destinations: typeof settings.destinations = settings.destinations ?? everyNode;
    outbox.table = destinations.map(({ node, queue = name.number, dropIfFull = false }) => {
      if (!Number.isInteger(node) || node < 0 || node >= nodes)
        throw new Refusal(`there is no node ${node}`);
      return { node, queue: queues.check({ ...name, number: queue }), droppable: dropIfFull };
    });
    inbox.reclaim = outbox.reclaim = settings.reclaim ?? false;
    outbox.error = undefined;
  }

  private send({ queue, to, words, tagOn: data, delayNs }: Call<'send'>, nowNs: number): boolean {
    const pair = this.niu.queues.open(queue);
    const { outbox } = pair;
    const bytes = bytesOf(words);
    let tagOn = data && this.tagOns.get(pair);
    if (data instanceof Int32Array) {
      const offset = tagOn ? (tagOn.offset + MAX_TAG_ON_BYTES) % TAG_ON_AREA_BYTES : 0;
      tagOn = { offset, bytes: data.byteLength };
      outbox.tagOnArea.set(bytesOf(data), offset);
    }
    const readyNs = nowNs + delayNs;
    const sent = outbox.post({ destination: to, bytes, tagOn, requester: this.niu.node, readyNs });
    if (sent && tagOn) this.tagOns.set(pair, tagOn);
    return sent;
  }

  private receive({ inbox }: QueuePair, nowNs: number): Received | undefined {
    const incoming = inbox.take(nowNs);
    if (!incoming) return undefined;
    const { source, bytes, hasTagOn, arrivalNs } = incoming;
    const tagOn = hasTagOn && { tagOn: wordsOf(inbox.takeTagOn(Math.max(nowNs, arrivalNs))!) };
    return { source, words: wordsOf(bytes), arrivalNs, ...tagOn };
  }

  private poll({ queues: names, wait }: Call<'poll'>, nowNs: number): Completion | undefined {
    const winner = this.niu.queues.poll(names);
    if (!winner) return wait ? undefined : done();
    const { kind, number } = winner.name;
    const index = names.findIndex((name) => name.kind === kind && name.number === number);
    const { arrivalNs } = winner.inbox.head!;
    const received = kind === 'express' ? this.receive(winner, nowNs) : undefined;
    return done({ index, received }, arrivalNs);
  }

  private flush(): Completion | undefined {
    const { dma } = this.niu;
    if (dma.outstanding > 0) return undefined;
    this.raiseDmaError();
    return done(undefined, dma.finishedNs);
  }

  private raiseDmaError(): void {
    const { dma } = this.niu;
    const { error } = dma;
    dma.error = undefined;
    if (error !== undefined) throw new Refusal(error);
  }
}
