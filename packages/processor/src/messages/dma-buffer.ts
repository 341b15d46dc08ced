import type { DmaBuffer, DmaTransfer } from '../public-messages.ts';
import type { ThreadSetup } from '../setup.ts';
import type { Core } from '../thread/core.ts';
import { fields, whole } from './arguments.ts';
import type { MessageCosts } from './costs.ts';

const LINE_BYTES = 32;
const MOST_BYTES = 2 ** 30;
/** A channel cannot count a longer transfer's lines, so software splits it. */
const PIECE_BYTES = 2 ** 20;

export class PinnedBuffer implements DmaBuffer {
  readonly memory: SharedArrayBuffer;
  private readonly number: number;
  private readonly costs: MessageCosts;

  constructor(
    bytes: number,
    private readonly setup: ThreadSetup,
    private readonly core: Core,
  ) {
    this.costs = setup.costs.messages;
    this.memory = new SharedArrayBuffer(whole("a buffer's size", bytes, 0, MOST_BYTES));
    this.number = core.caller.askNiu({ kind: 'pin', memory: this.memory });
  }

  put(node: number, transfer: DmaTransfer): void {
    this.start([this.own(), this.remote(node, transfer)], transfer, transfer.from);
  }

  get(node: number, transfer: DmaTransfer): void {
    this.start([this.remote(node, transfer), this.own()], transfer, transfer.to);
  }

  flush(): void {
    this.core.caller.askNiu({ kind: 'flush' });
    this.core.spend(this.costs.loadNs);
  }

  awaitBytes(total: number): void {
    whole('a number of bytes', total, 0, Number.MAX_SAFE_INTEGER);
    this.core.caller.askNiu({ kind: 'await-bytes', buffer: this.number, total });
    this.core.spend(this.costs.loadNs);
  }

  /** Software asks its service processor for each piece with an Express-TagOn message. */
  private start([source, target]: [End, End], transfer: DmaTransfer, ownOffset: number): void {
    const { from, to, bytes, method = 'hardware' } = transfer;
    for (const offset of [from, to]) {
      if (whole('an offset', offset, 0, MOST_BYTES) % LINE_BYTES !== 0)
        throw new RangeError(
          `a transfer must begin on a ${LINE_BYTES}-byte line, and not at ${offset}`,
        );
    }
    if (ownOffset + whole("a transfer's size", bytes, 0, MOST_BYTES) > this.memory.byteLength) {
      throw new RangeError(
        `${bytes} bytes from ${ownOffset} run past the end of a buffer of ${this.memory.byteLength}`,
      );
    }
    for (let done = 0; done < bytes; done += PIECE_BYTES) {
      const piece = {
        from: { ...source, offset: from + done },
        to: { ...target, offset: to + done },
        bytes: Math.min(PIECE_BYTES, bytes - done),
        method,
      };
      this.core.caller.askNiu({
        kind: 'transfer',
        transfer: piece,
        delayNs: this.costs.tagOn.pathNs,
      });
      this.core.spend(this.costs.tagOn.busyNs);
    }
  }

  private own(): End {
    return { node: this.setup.node, buffer: this.number };
  }

  private remote(node: number, transfer: DmaTransfer): End {
    fields('a transfer', transfer, '{ from: 0, to: 0, bytes: 64 }');
    const { remote = this } = transfer;
    if (!(remote instanceof PinnedBuffer)) throw new TypeError('"remote" must come from cpu.pin()');
    return { node: whole('a node', node, 0, this.setup.nodes - 1), buffer: remote.number };
  }
}

interface End {
  node: number;
  buffer: number;
}
