import {
  Columns,
  disturbs,
  Ledger,
  MessageCodec,
  newCoherenceCounters,
  SetOverflow,
  type CellObserver,
  type Controller,
  type Demand,
  type Frames,
  type Geometry,
  type Message,
  type Protocol,
} from '@floe/coherence';
import { HIGH, NORMAL } from '@floe/fabric';
import { Niu, OrderingSet, SystemQueue, type Reach, type Timebase } from '@floe/niu';
import { Random } from '@floe/processor';
import { niuCosts, type Costs } from './costs.ts';
import { OrderedBroadcast } from './sequencer.ts';

export interface NodeParts {
  id: number;
  geometry: Geometry;
  blockBytes: number;
  /** How many ways the program has been granted, if not all. */
  grantedWays?: number | undefined;
  seed: number;
  protocol: Protocol;
  buffers: number;
  costs: Costs;
  timebase: Timebase;
  reach: Reach;
  frames: Frames;
  /** Asks the running processor to call `halt` soon. */
  interrupt: () => void;
  observe?: CellObserver | undefined;
  /** Hears of each change of permission, while the frame still holds its block. */
  protecting?: Frames['protect'];
}

/** Lets a stalled processor go on, at a modelled time. `fetched` counts the blocks that it missed. */
export type Continuation = (timeNs: number, fetched: number) => void;

/**
 * A node's hardware: an NIU, with a coherence controller as its firmware.
 *
 * The processor uses its frames with no lock. So a message that could touch one waits at the head
 * of its queue until the processor stands still, and the table's cell then runs in one step.
 */
export class Node {
  readonly niu: Niu;
  readonly controller: Controller;
  readonly counters: ReturnType<typeof newCoherenceCounters>;
  readonly ledger = new Ledger();
  readonly columns: Columns | undefined;
  private readonly codec: MessageCodec;
  private readonly broadcast: OrderedBroadcast | undefined;
  private running = false;
  private granted = false;
  private stalled: { isMet(): boolean; fetched: number; then: Continuation } | undefined;
  private asleep: { blocks: readonly number[]; woken: boolean; then: Continuation } | undefined;

  constructor(private readonly parts: NodeParts) {
    const { id, geometry, protocol, buffers, costs, timebase, reach, frames, observe } = parts;
    const random = new Random(parts.seed, 'protocol', id);
    this.counters = newCoherenceCounters(protocol);
    this.codec = new MessageCodec(protocol.messages);
    this.niu = new Niu({
      node: id,
      nodes: geometry.nodes,
      buffers,
      costs: niuCosts(costs),
      timebase,
      reach,
      fenced: protocol.order === 'broadcast',
    });
    if (protocol.order === 'broadcast') this.broadcast = new OrderedBroadcast(this.niu, this.codec);
    const { ways } = geometry;
    if (protocol.features?.includes('columns'))
      this.columns = new Columns(
        ways,
        Math.min(parts.grantedWays ?? ways, ways),
        frames,
        this.ledger,
      );
    this.controller = protocol.createController({
      node: id,
      geometry,
      blockBytes: parts.blockBytes,
      frames: this.watched(frames),
      counters: this.counters,
      columns: this.columns,
      ledger: this.ledger,
      observe,
      // Only a program with no layout can get this far with too much data.
      setGrew(blocks) {
        if (blocks >= geometry.nodes * geometry.ways) throw new SetOverflow(geometry);
      },
      spend: (cost, requester = id) => this.niu.serviceProcessor.prolong(requester, costs[cost]),
      send: (message) => this.send(message),
      choose: (ranked) => ranked[0]!,
      draw: (options) => random.pick(options),
    });
    this.niu.serviceProcessor.install(SystemQueue.Coherence, {
      accepts: ({ bytes }) => this.admits(bytes),
      handle: (message) => {
        const decoded = this.decode(message);
        const { relocations } = this.counters;
        this.controller.receive(decoded);
        this.columns?.count(decoded.block, 'relocations', this.counters.relocations - relocations);
        this.wakeProcessor();
        this.niu.fence?.advance();
      },
    });
  }

  /** The protocol's message in one that has come to the coherence queue. */
  decode({ bytes, source }: { bytes: Uint8Array; source: number }): Message {
    return this.broadcast?.decode(bytes) ?? this.codec.decode(bytes, source, this.parts.id);
  }

  /** The processor is about to use its frames. */
  run(): void {
    this.running = true;
    if (this.controller.holdsBack) this.parts.interrupt();
  }

  /** The processor stands still, so all that waited for it can happen. */
  halt(): void {
    this.running = false;
    this.niu.serviceProcessor.resumeHandler(() => {
      if (this.granted) this.controller.release();
      this.granted = false;
    });
  }

  /** Stalls the halted processor until the demand is met. It is running again when `then` is called. */
  demand(demand: Demand, timeNs: number, then: Continuation): void {
    this.niu.serviceProcessor.capture(this.parts.id, timeNs, () => {
      const ahead = this.controller.request(demand);
      const fetched = demand.kind === 'access' ? 1 : ahead;
      this.columns?.count(demand.block, 'misses', fetched);
      this.stalled = { isMet: this.claimGrant, fetched, then };
      this.wakeProcessor();
    });
  }

  /** The same for a handler that is no demand, after which the processor waits until `isMet`. */
  perform(timeNs: number, handler: () => void, isMet: () => boolean, then: Continuation): void {
    this.niu.serviceProcessor.capture(this.parts.id, timeNs, () => {
      handler();
      this.stalled = { isMet, fetched: 0, then };
      this.wakeProcessor();
    });
  }

  /**
   * Stalls the halted processor until the node loses one of these blocks, for any reason. It returns
   * an alarm that ends this sleep, if it still lasts, at a given time.
   */
  sleep(blocks: readonly number[], then: Continuation): (timeNs: number) => void {
    const asleep = (this.asleep = { blocks, woken: false, then });
    return (timeNs) => {
      if (this.asleep !== asleep) return;
      this.asleep = undefined;
      this.run();
      then(timeNs, 0);
    };
  }

  private admits(bytes: Uint8Array): boolean {
    if (!this.running || !this.disturbsProcessor(bytes)) return true;
    this.parts.interrupt();
    return false;
  }

  private disturbsProcessor(bytes: Uint8Array): boolean {
    const { controller, broadcast } = this;
    if (!broadcast) return controller.disturbsProcessor(this.codec.kindOf(bytes));
    return disturbs(controller, broadcast.decode(bytes));
  }

  private readonly claimGrant = (): boolean => (this.granted = this.controller.satisfied);

  private wakeProcessor(): void {
    const { stalled, asleep } = this;
    if (stalled?.isMet()) {
      this.stalled = undefined;
      this.run();
      stalled.then(this.niu.serviceProcessor.timeFor(this.parts.id), stalled.fetched);
    } else if (asleep?.woken) {
      this.asleep = undefined;
      this.run();
      asleep.then(this.niu.serviceProcessor.timeFor(this.parts.id), 0);
    }
  }

  private watched(frames: Frames): Frames {
    return {
      allocate: (block) => frames.allocate(block),
      free: (frame) => frames.free(frame),
      bytes: (frame) => frames.bytes(frame),
      lastUse: (frame) => frames.lastUse(frame),
      uses: (frame) => frames.uses(frame),
      protect: (block, frame, permission) => {
        this.parts.protecting?.(block, frame, permission);
        frames.protect(block, frame, permission);
        if (permission === 'none' && this.asleep?.blocks.includes(block)) this.asleep.woken = true;
      },
    };
  }

  private send(message: Message): void {
    if (this.broadcast) return this.broadcast.send(message);
    const { protocol } = this.parts;
    this.niu.send({
      source: message.source,
      destination: message.destination,
      queue: SystemQueue.Coherence,
      priority: protocol.messages[message.kind]!.role === 'reply' ? HIGH : NORMAL,
      orderingSet: OrderingSet.System,
      ordered: protocol.order === 'pair',
      droppable: false,
      requester: message.requester,
      bytes: this.codec.encode(message),
    });
  }
}
