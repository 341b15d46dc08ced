/**
 * Says why a node missed, from what it can see of any protocol: when a block was lost, and what had
 * changed in it by the time that it came back. The hit path does nothing for this.
 *
 * A miss after another node's write is true sharing if the bytes that were accessed have changed,
 * and false sharing if only others have. Only the access that missed is known, and not the hits after
 * it. So a node that merely reads a block, a quarter of which has changed, is taken to want the change.
 */
import type { Frames, Need, Permission } from '@floe/coherence';

/** A rewrite is a write to a block that another node has read since the last. Only the reader knows why. */
export type Cause = 'cold' | 'capacity' | 'trueSharing' | 'falseSharing' | 'rewrite';

/** How much room the copies of lost blocks may take. The oldest make way. */
const ARCHIVE_BYTES = 2 ** 22;

interface History {
  permission: Permission;
  frame: number;
  /** Why the node's copy came, which is also why the first write to it misses. */
  cause: Cause;
  wrote: boolean;
  /** The serial number of the copy made when it was last lost, or -1. */
  copy: number;
  invalidated: boolean;
}

/** A miss whose block has not come yet. */
export interface OpenMiss {
  block: number;
  history: History | undefined;
  /** For a write to a copy that the node has, which it may yet lose before the write is granted. */
  known: Cause | undefined;
}

export class MissCauses {
  private readonly histories = new Map<number, History>();
  private readonly slots: number;
  private archive: Uint8Array | undefined;
  private copies = 0;
  /** A protocol may count an invalidation just before it takes the block away, or just after. */
  private lastLoss: { history: History; before: number } | undefined;
  private invalidationsSeen = 0;

  constructor(
    private readonly frames: Frames,
    private readonly blockBytes: number,
    private readonly invalidations: () => number,
  ) {
    this.slots = ARCHIVE_BYTES / blockBytes;
  }

  protected(block: number, frame: number, permission: Permission): void {
    const before = this.invalidationsSeen;
    this.settleLoss();
    let history = this.histories.get(block);
    if (!history) {
      if (permission === 'none') return;
      history = {
        permission,
        frame,
        cause: 'capacity',
        wrote: false,
        copy: -1,
        invalidated: false,
      };
      this.histories.set(block, history);
    }
    if (permission === 'none' && history.permission !== 'none') {
      history.copy = this.copies++;
      this.copyOf(history)!.set(this.frames.bytes(frame));
      history.cause = 'capacity';
      this.lastLoss = { history, before };
    }
    if (permission === 'read' && history.permission === 'write') history.cause = 'rewrite';
    history.permission = permission;
    history.frame = frame;
  }

  /** Returns nothing if the block is here already. */
  open(block: number, need: Need): OpenMiss | undefined {
    this.settleLoss();
    const history = this.histories.get(block);
    if (history?.permission === 'write' || history?.permission === need) return undefined;
    return { block, history, known: history?.permission === 'read' ? history.cause : undefined };
  }

  close({ block, history, known }: OpenMiss, need: Need, offset: number, bytes: number): Cause {
    const cause = known ?? (history ? this.judge(history, need, offset, bytes) : 'cold');
    const now = this.histories.get(block);
    if (now) {
      now.cause = cause;
      now.wrote ||= need === 'write';
    }
    return cause;
  }

  private judge(history: History, need: Need, offset: number, bytes: number): Cause {
    const old = history.permission === 'none' ? undefined : this.copyOf(history);
    const fresh = old && this.frames.bytes(history.frame);
    const differ = (from: number, to: number) =>
      Buffer.compare(old!.subarray(from, to), fresh!.subarray(from, to)) !== 0;
    if (!old || !differ(0, this.blockBytes))
      return history.invalidated ? 'trueSharing' : 'capacity';
    if (differ(offset, offset + bytes)) return 'trueSharing';
    if (need === 'write' || history.wrote) return 'falseSharing';
    let changed = 0;
    for (let at = 0; at < this.blockBytes; at++) if (old[at] !== fresh![at]) changed++;
    return 4 * changed < this.blockBytes ? 'falseSharing' : 'trueSharing';
  }

  private copyOf({ copy }: History): Uint8Array | undefined {
    if (copy < this.copies - this.slots) return undefined;
    const at = (copy % this.slots) * this.blockBytes;
    return (this.archive ??= new Uint8Array(ARCHIVE_BYTES)).subarray(at, at + this.blockBytes);
  }

  private settleLoss(): void {
    const now = (this.invalidationsSeen = this.invalidations());
    if (this.lastLoss) this.lastLoss.history.invalidated = now > this.lastLoss.before;
    this.lastLoss = undefined;
  }
}
