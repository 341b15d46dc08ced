/** A bad CRC; a burst of bad words between packets; a packet for which there was no buffer. */
export type ErrorKind = 'crc' | 'idle' | 'room';

/** None, one, two, and more than two. One bit changes at a time, so a read is never torn. */
const GRAY_CODE = [0b00, 0b01, 0b11, 0b10];

/** One input's two-bit error counters. */
export class ErrorCounters {
  private counts = { crc: 0, idle: 0, room: 0 };

  get any(): boolean {
    return Object.values(this.counts).some((count) => count > 0);
  }

  count(kind: ErrorKind): void {
    this.counts[kind] = Math.min(this.counts[kind] + 1, GRAY_CODE.length - 1);
  }

  /** The counter as the chip's control port shows it. */
  read(kind: ErrorKind): number {
    return GRAY_CODE[this.counts[kind]]!;
  }

  clear(): void {
    this.counts = { crc: 0, idle: 0, room: 0 };
  }
}
