type Action = (nowNs: number) => void;

// An entry of the heap is three numbers.
const TIME = 0;
/** Events at the same time run in the order in which they were scheduled. */
const TICKET = 1;
/** Where the event's action is kept. */
const SLOT = 2;
const ENTRY = 3;

/**
 * The virtual clock, and a binary heap of what is due. The heap is a flat array of numbers, because
 * moving objects about in it would take a tenth of a simulation's time.
 */
export class EventQueue {
  nowNs = 0;
  private heap = new Float64Array(64 * ENTRY);
  private length = 0;
  private tickets = 0;
  private readonly actions: (Action | undefined)[] = [];
  private readonly freeSlots: number[] = [];

  /** A time that has passed means now. */
  at(timeNs: number, action: Action): void {
    if (this.length * ENTRY === this.heap.length) this.grow();
    const slot = this.freeSlots.pop() ?? this.actions.length;
    this.actions[slot] = action;
    this.raise(this.length++, Math.max(timeNs, this.nowNs), this.tickets++, slot);
  }

  /** Runs the next event, and says whether there was one. */
  step(): boolean {
    if (this.length === 0) return false;
    const { heap } = this;
    const slot = heap[SLOT]! | 0;
    const action = this.actions[slot]!;
    this.nowNs = heap[TIME]!;
    this.actions[slot] = undefined;
    this.freeSlots.push(slot);

    // The hole that the first entry leaves sinks to the bottom, and the last entry rises from there.
    const last = --this.length;
    let hole = 0;
    for (let child = 1; child < last; hole = child, child = 2 * hole + 1) {
      const right = (child + 1) * ENTRY;
      if (child + 1 < last && this.precedes(heap[right + TIME]!, heap[right + TICKET]!, child))
        child++;
      this.move(child, hole);
    }
    const at = last * ENTRY;
    if (last > 0) this.raise(hole, heap[at + TIME]!, heap[at + TICKET]!, heap[at + SLOT]!);

    action(this.nowNs);
    return true;
  }

  private raise(hole: number, timeNs: number, ticket: number, slot: number): void {
    for (let parent; hole > 0 && this.precedes(timeNs, ticket, (parent = (hole - 1) >> 1));) {
      this.move(parent, hole);
      hole = parent;
    }
    const { heap } = this;
    heap[hole * ENTRY + TIME] = timeNs;
    heap[hole * ENTRY + TICKET] = ticket;
    heap[hole * ENTRY + SLOT] = slot;
  }

  private precedes(timeNs: number, ticket: number, entry: number): boolean {
    const otherNs = this.heap[entry * ENTRY + TIME]!;
    return timeNs < otherNs || (timeNs === otherNs && ticket < this.heap[entry * ENTRY + TICKET]!);
  }

  private move(from: number, to: number): void {
    const { heap } = this;
    heap[to * ENTRY + TIME] = heap[from * ENTRY + TIME]!;
    heap[to * ENTRY + TICKET] = heap[from * ENTRY + TICKET]!;
    heap[to * ENTRY + SLOT] = heap[from * ENTRY + SLOT]!;
  }

  private grow(): void {
    const heap = new Float64Array(2 * this.heap.length);
    heap.set(this.heap);
    this.heap = heap;
  }
}
