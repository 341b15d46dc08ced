import type { Timer } from '@floe/niu';

/** Wall time, for the length of one run. */
export class HostTimer implements Timer {
  readonly tickMs = 4;
  private readonly pending = new Set<NodeJS.Timeout>();
  private stopped = false;

  nowMs(): number {
    return performance.now();
  }

  after(delayMs: number, action: () => void): void {
    if (this.stopped) return;
    const timeout = setTimeout(() => {
      this.pending.delete(timeout);
      action();
    }, delayMs);
    this.pending.add(timeout);
  }

  /** Nothing that is or will be set runs after this. */
  stop(): void {
    this.stopped = true;
    for (const timeout of this.pending) clearTimeout(timeout);
  }
}
