type Readings = Record<string, number> | Float64Array;

/** How much some ever-growing counters grew while the window was open. It starts open. */
export class Window<Values extends Readings> {
  private total: Values;
  private atOpening: Values | undefined;

  constructor(private readonly read: () => Values) {
    this.atOpening = read();
    this.total = plus(this.atOpening, -1, this.atOpening);
  }

  /** Forgets what has been counted, and opens. */
  reset(): void {
    this.total = plus(this.total, -1, this.total);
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
    return atOpening ? plus(total, 1, plus(this.read(), -1, atOpening)) : total;
  }
}

/** `a + sign × b`, place by place. */
function plus<Values extends Readings>(a: Values, sign: number, b: Values): Values {
  if (a instanceof Float64Array)
    return a.map((value, at) => value + sign * (b as Float64Array)[at]!) as Values;
  const others = b as Record<string, number>;
  return Object.fromEntries(
    Object.keys({ ...a, ...b }).map((key) => [key, (a[key] ?? 0) + sign * (others[key] ?? 0)]),
  ) as Values;
}
