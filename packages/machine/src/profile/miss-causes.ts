/**
 * Says why a node missed, from what it can see of any protocol: when a block was lost, and what had
 * changed in it by the time that it came back. The hit path does nothing for this.
 *
 * A miss after another node's write is true sharing if the bytes that were accessed have changed,
 * and false sharing if only others have. Only the access that missed is known, and not the hits after
 * it. So a node that merely reads a block, a quarter of which has changed, is taken to want the change.
 */
import type { Frames, Need, Permission } from '@floe/coherence';
import { Archive } from './archive.ts';

/** A rewrite is a write to a block that another node has read since the last. Only the reader knows why. */
export type Cause = 'cold' | 'capacity' | 'trueSharing' | 'falseSharing' | 'rewrite';

interface History {
  permission: Permission;
  frame: number;
  /** Why the node's copy came, which is also why the first write to it misses. */
  cause: Cause;
  wrote: boolean;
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
  private readonly archive: Archive;
  /** A protocol may count an invalidation just before it takes the block away, or just after. */
  private lastLost: History | undefined;
  private invalidationsBeforeLoss = 0;
  private invalidationsSeen = 0;

  constructor(
    private readonly frames: Frames,
    private readonly blockBytes: number,
    private readonly invalidations: () => number,
  ) {
    this.archive = new Archive(blockBytes);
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
        invalidated: false,
      };
      this.histories.set(block, history);
    }
    if (permission === 'none' && history.permission !== 'none') {
      this.archive.keep(block, this.frames.bytes(frame));
      history.cause = 'capacity';
      this.lastLost = history;
      this.invalidationsBeforeLoss = before;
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
    const cause = known ?? (history ? this.judge(block, need, offset, bytes) : 'cold');
    const now = this.histories.get(block);
    if (now) {
      now.cause = cause;
      now.wrote ||= need === 'write';
    }
    return cause;
  }

  private judge(block: number, need: Need, offset: number, bytes: number): Cause {
    const history = this.histories.get(block)!;
    const unchanged = history.invalidated ? 'trueSharing' : 'capacity';
    const old = history.permission === 'none' ? undefined : this.archive.take(block);
    if (!old) return unchanged;
    const fresh = this.frames.bytes(history.frame);
    for (let at = offset; at < offset + bytes; at++)
      if (old[at] !== fresh[at]) return 'trueSharing';
    if (Buffer.compare(old, fresh) === 0) return unchanged;
    if (need === 'write' || history.wrote) return 'falseSharing';
    let changed = 0;
    for (let at = 0; at < this.blockBytes; at++) if (old[at] !== fresh[at]) changed++;
    return 4 * changed < this.blockBytes ? 'falseSharing' : 'trueSharing';
  }

  private settleLoss(): void {
    const now = (this.invalidationsSeen = this.invalidations());
    if (this.lastLost) this.lastLost.invalidated = now > this.invalidationsBeforeLoss;
    this.lastLost = undefined;
  }
}
