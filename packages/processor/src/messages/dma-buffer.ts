import type { DmaBuffer, DmaTransfer } from '../public-messages.ts';
import type { Core } from '../thread/core.ts';
import { whole } from './arguments.ts';
import type { MessageCosts } from './costs.ts';

const MOST_BYTES = 2 ** 30;
/** A channel cannot count a longer transfer's lines, so software splits it. */
const PIECE_BYTES = 2 ** 20;

export class PinnedBuffer implements DmaBuffer {
  readonly memory: SharedArrayBuffer;
  private readonly number: number;

  constructor(
    bytes: number,
    private readonly node: number,
    private readonly core: Core,
    private readonly costs: MessageCosts,
  ) {
    this.memory = new SharedArrayBuffer(whole("a buffer's size", bytes, 0, MOST_BYTES));
    this.number = core.askNiu({ kind: 'pin', memory: this.memory });
  }

  put(node: number, transfer: DmaTransfer): void {
    this.start(transfer, transfer.from, [this.own(), this.remote(node, transfer)]);
  }

  get(node: number, transfer: DmaTransfer): void {
    this.start(transfer, transfer.to, [this.remote(node, transfer), this.own()]);
  }

  flush(): void {
    this.core.askNiu({ kind: 'flush' });
    this.core.spend(this.costs.loadNs);
  }

  awaitBytes(total: number): void {
    whole('a number of bytes', total, 0, Number.MAX_SAFE_INTEGER);
    this.core.askNiu({ kind: 'await-bytes', buffer: this.number, total });
    this.core.spend(this.costs.loadNs);
  }

  /** Software asks its service processor for each piece with an Express-TagOn message. */
  private start(transfer: DmaTransfer, ownOffset: number, [source, target]: [End, End]): void {
    const { from, to, bytes, method = 'hardware' } = transfer;
    whole('an offset', from, 0, MOST_BYTES);
    whole('an offset', to, 0, MOST_BYTES);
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
      this.core.askNiu({ kind: 'transfer', transfer: piece, delayNs: this.costs.tagOn.pathNs });
      this.core.spend(this.costs.tagOn.busyNs);
    }
  }

  private own(): End {
    return { node: this.node, buffer: this.number };
  }

  private remote(node: number, { remote = this }: DmaTransfer): End {
    if (!(remote instanceof PinnedBuffer)) throw new TypeError('"remote" must come from cpu.pin()');
    return { node, buffer: remote.number };
  }
}

interface End {
  node: number;
  buffer: number;
}
