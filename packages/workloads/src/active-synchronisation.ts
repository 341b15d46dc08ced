/** A lock, a barrier and a counter made of active messages. No part of them is in shared memory. */
import type { ActiveRequest, Cpu, Lock } from 'floe-dsm';

const Request = { Acquire: 1, Follow: 2, Arrive: 3, Add: 4 } as const;
const Reply = { Grant: 0, Release: 1, Sum: 2 } as const;

const Cell = {
  // At the manager
  /** The last node to ask for the lock. Node 0 has it, unused, to begin with. */
  tail: 0,
  arrivals: 1,
  counter: 2,
  // At every node
  /** Whether the lock is here, and whether the program is using it. */
  state: 3,
  /** One more than the node to pass it to, or 0. */
  successor: 4,
  barriers: 5,
  sums: 6,
  sum: 7,
} as const;

const State = { away: 0, free: 1, held: 2 } as const;
const MANAGER = 0;

export interface Synchronisation {
  lock: Lock;
  barrier(): void;
  /** Returns the counter's old value. */
  add(amount: number): number;
}

/**
 * The lock is a queue. The manager remembers only its tail, and forwards each request there; that
 * node replies when it has finished, so a hand-over is one message.
 */
export function activeSynchronisation(cpu: Cpu): Synchronisation {
  const increment = (cell: number, amount = 1) => {
    const old = cells.get(cell);
    cells.set(cell, (old + amount) | 0);
    return old;
  };

  const requests = {
    [Request.Acquire](request: ActiveRequest) {
      request.forward(cells.get(Cell.tail), Request.Follow);
      cells.set(Cell.tail, request.source);
    },
    [Request.Follow](request: ActiveRequest) {
      if (cells.get(Cell.state) !== State.free)
        return cells.set(Cell.successor, request.source + 1);
      cells.set(Cell.state, State.away);
      request.reply();
    },
    [Request.Arrive]() {
      if (increment(Cell.arrivals) + 1 < cpu.count) return;
      cells.set(Cell.arrivals, 0);
      for (let node = 0; node < cpu.count; node++) messages.reply(node, Reply.Release);
    },
    [Request.Add]: (request: ActiveRequest) =>
      request.reply(increment(Cell.counter, request.args[0])),
  };
  const replies = {
    [Reply.Grant]: () => cells.set(Cell.state, State.held),
    [Reply.Release]: () => void increment(Cell.barriers),
    [Reply.Sum](old: number) {
      cells.set(Cell.sum, old);
      increment(Cell.sums);
    },
  };
  const messages = cpu.handle({ cells: Object.keys(Cell).length, requests, replies });
  const { cells } = messages;
  if (cpu.id === 0) cells.set(Cell.state, State.free);

  /** Sends the manager a request, and waits for the reply that counts up a cell. */
  function call(type: number, replyTo: number, cell: number, args: number[]): void {
    const before = cells.get(cell);
    messages.send(MANAGER, type, { replyTo, args });
    messages.waitUntil(() => cells.get(cell) !== before);
  }

  return {
    lock: {
      acquire() {
        const mustAsk = messages.masked(() => {
          const isHere = cells.get(Cell.state) === State.free;
          if (isHere) cells.set(Cell.state, State.held);
          return !isHere;
        });
        if (mustAsk) messages.send(MANAGER, Request.Acquire, { replyTo: Reply.Grant });
        messages.waitUntil(() => cells.get(Cell.state) === State.held);
      },
      release() {
        const successor = messages.masked(() => {
          const waiter = cells.get(Cell.successor) - 1;
          cells.set(Cell.successor, 0);
          cells.set(Cell.state, waiter < 0 ? State.free : State.away);
          return waiter;
        });
        if (successor >= 0) messages.reply(successor, Reply.Grant);
      },
    },
    barrier: () => call(Request.Arrive, Reply.Release, Cell.barriers, []),
    add(amount) {
      call(Request.Add, Reply.Sum, Cell.sums, [amount]);
      return cells.get(Cell.sum);
    },
  };
}
