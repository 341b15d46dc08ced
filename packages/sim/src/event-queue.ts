interface Event {
  timeNs: number;
  /** Events at the same time run in the order in which they were scheduled. */
  ticket: number;
  action: (nowNs: number) => void;
}

const before = (a: Event, b: Event) =>
  a.timeNs < b.timeNs || (a.timeNs === b.timeNs && a.ticket < b.ticket);

/** The virtual clock, and a binary heap of what is due. */
export class EventQueue {
  nowNs = 0;
  private readonly heap: Event[] = [];
  private tickets = 0;

  /** A time that has passed means now. */
  at(timeNs: number, action: (nowNs: number) => void): void {
    const { heap } = this;
    const event = { timeNs: Math.max(timeNs, this.nowNs), ticket: this.tickets++, action };
    let hole = heap.length;
    for (let parent; hole > 0 && before(event, heap[(parent = (hole - 1) >> 1)]!); hole = parent) {
      heap[hole] = heap[parent]!;
    }
    heap[hole] = event;
  }

  /** Runs the next event, and says whether there was one. */
  step(): boolean {
    const { heap } = this;
    const next = heap[0];
    if (!next) return false;
    const last = heap.pop()!;
    let hole = 0;
    for (let child = 1; child < heap.length; hole = child, child = 2 * hole + 1) {
      if (child + 1 < heap.length && before(heap[child + 1]!, heap[child]!)) child++;
      if (!before(heap[child]!, last)) break;
      heap[hole] = heap[child]!;
    }
    if (heap.length > 0) heap[hole] = last;
    this.nowNs = next.timeNs;
    next.action(next.timeNs);
    return true;
  }
}
