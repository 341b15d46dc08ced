/**
 * Keeps the machine's window open while any node is measuring. Until one starts, all count as
 * measuring, so a program that marks nothing is measured whole.
 */
export class MeasuredRegion {
  private readonly measuring: Set<string>;
  private started = false;

  constructor(
    nodes: readonly string[],
    private readonly tell: (action: 'reset' | 'open' | 'close') => void,
  ) {
    this.measuring = new Set(nodes);
  }

  get isOpen(): boolean {
    return this.measuring.size > 0;
  }

  start(node: string): void {
    if (!this.started) this.measuring.clear();
    if (!this.isOpen) this.tell(this.started ? 'open' : 'reset');
    this.started = true;
    this.measuring.add(node);
  }

  stop(node: string): void {
    if (this.measuring.delete(node) && !this.isOpen) this.tell('close');
  }
}
