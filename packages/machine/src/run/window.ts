type Readings = Record<string, number> | number[];

/** How much some ever-growing counters grew while the window was open. It starts open. */
export class Window<Values extends Readings> {
  private total: Values;
  private atOpening: Values | undefined;

  constructor(private readonly read: () => Values) {
    this.atOpening = read();
    this.total = combine(this.atOpening, () => 0);
  }

  /** Forgets what has been counted, and opens. */
  reset(): void {
    this.total = combine(this.total, () => 0);
    this.atOpening = this.read();
  }

  open(): void {
    this.atOpening ??= this.read();
  }

  close(): void {
    this.total = this.value();
    this.atOpening = undefined;
  }

  value(): Values {
    const { total, atOpening } = this;
    if (!atOpening) return total;
    const now = this.read();
    return combine(total, (at) => at(total) + at(now) - at(atOpening));
  }
}

/** Values of the same shape as `shape`, each computed from the same place in other values. */
function combine<Values extends Readings>(
  shape: Values,
  compute: (at: (values: Values) => number) => number,
): Values {
  const entries = Object.keys(shape).map(
    (key) => [key, compute((values) => values[key as keyof Values] as number)] as const,
  );
  return (
    Array.isArray(shape) ? entries.map(([, value]) => value) : Object.fromEntries(entries)
  ) as Values;
}
