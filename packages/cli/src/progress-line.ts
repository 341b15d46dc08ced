const ERASE = '\r\x1b[K';

/** A line on standard error that rewrites itself. It shows only on a terminal. */
export class ProgressLine {
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private showing = false;
  private midLine = false;

  show(text: string): void {
    if (!this.enabled || this.midLine) return;
    process.stderr.write(ERASE + text.slice(0, (process.stderr.columns || 80) - 1));
    this.showing = true;
  }

  clear(): void {
    if (this.showing) process.stderr.write(ERASE);
    this.showing = false;
  }

  /** Writes other text, and keeps out of the way until its line is complete. */
  print(stream: 'stdout' | 'stderr', text: string): void {
    this.clear();
    process[stream].write(text);
    if (text) this.midLine = !text.endsWith('\n');
  }
}
