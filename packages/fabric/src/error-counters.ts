/** Errors in the coding of signals that the emulator does not have. They can only be injected. */
export const SIGNAL_ERRORS = ['frame', 'idle', 'credit'] as const;
export type SignalError = (typeof SIGNAL_ERRORS)[number];

/** Where each of the chip's 2-bit counters lies in a port's share of the error word. */
const OFFSETS = { crc: 0, overflow: 2, frame: 4, length: 6, idle: 8, route: 10, credit: 13 };
const CLOCK_LOST_OFFSET = 12;
const SATURATED = 3;
export const ERROR_BITS_PER_PORT = 15;

export type ChipError = keyof typeof OFFSETS;
const CHIP_ERRORS = Object.keys(OFFSETS) as ChipError[];

/** `undeliverable` is ours: no enabled output would take the packet, or it had circled too long. */
export const ERROR_KINDS = [...CHIP_ERRORS, 'undeliverable'] as const;
export type ErrorCounts = Record<(typeof ERROR_KINDS)[number], number>;

const NONE = Object.fromEntries(ERROR_KINDS.map((kind) => [kind, 0])) as Readonly<ErrorCounts>;

/** What went wrong at one port: in full, and as the chip's narrow counters show it. */
export class ErrorCounters {
  /** Never cleared. */
  readonly totals: ErrorCounts = { ...NONE };
  /** ICLK_ERR, which we set when the link dies. */
  clockLost = false;
  private atClearing = NONE;

  /** This port's share of the error word. */
  get bits(): number {
    const shown = (kind: ChipError) =>
      Math.min(this.totals[kind] - this.atClearing[kind], SATURATED);
    return CHIP_ERRORS.reduce(
      (bits, kind) => bits | (shown(kind) << OFFSETS[kind]),
      Number(this.clockLost) << CLOCK_LOST_OFFSET,
    );
  }

  clear(): void {
    this.atClearing = { ...this.totals };
    this.clockLost = false;
  }
}
