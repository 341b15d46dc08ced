/** How long a stream must be stuck before other routes are tried. */
const SUSPICION_TICKS = 20;
/** How much longer it must stay stuck once another route has answered. */
const CONFIRMATION_TICKS = 15;

/**
 * The up-route to one node. No switch can steer round a dead link on the way down, so the source
 * must. A slow peer is slow on every route, so silence alone is no reason to move: another route has
 * to answer while this one still does not.
 */
export class Route {
  private trials = 0;
  private working: { uproute: number; ticks: number } | undefined;

  constructor(
    public uproute: number,
    private readonly paths: number,
  ) {}

  /** The up-route that a scout should try now, if any. */
  nextTrial(quietTicks: number): number | undefined {
    if (quietTicks < SUSPICION_TICKS || this.paths === 1) return undefined;
    return this.uproute ^ (1 + (this.trials++ % (this.paths - 1)));
  }

  echoed(uproute: number): void {
    this.working ??= { uproute, ticks: 0 };
  }

  /** Call as `ticks` more have passed. Says whether the route has changed. */
  reconsider(quietTicks: number, ticks: number): boolean {
    if (quietTicks < SUSPICION_TICKS) this.working = undefined;
    if (!this.working || (this.working.ticks += ticks) < CONFIRMATION_TICKS) return false;
    this.uproute = this.working.uproute;
    this.working = undefined;
    return true;
  }
}
