// Synchronises with nothing but plain loads and stores, so it is right only if memory is
// sequentially consistent.
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { rounds: 20 },
  layout: (heap, _params, nodes) => ({
    choosing: heap.u8(nodes),
    tickets: heap.i32(nodes),
    total: heap.f64(1),
    turn: heap.i32(1),
    letter: heap.f32(1),
    bytes: heap.u8(nodes),
  }),
  run({ choosing, tickets, total, turn, letter, bytes }, { id, count, barrier }, { rounds }) {
    const everyone = [...Array(count).keys()];

    // Lamport's bakery lock.
    for (let round = 0; round < rounds; round++) {
      choosing.set(id, 1);
      const ticket = 1 + Math.max(...everyone.map((other) => tickets.get(other)));
      tickets.set(id, ticket);
      choosing.set(id, 0);
      for (const other of everyone) {
        while (choosing.get(other));
        const isAhead = (theirs) => theirs !== 0 && (theirs - ticket || other - id) < 0;
        while (isAhead(tickets.get(other)));
      }
      total.set(0, total.get(0) + 1);
      tickets.set(id, 0);
    }

    // A letter passed round a ring by spinning on a flag.
    for (let step = id; step < rounds * count; step += count) {
      while (turn.get(0) !== step);
      letter.set(0, letter.get(0) + 0.5);
      turn.set(0, step + 1);
    }

    // Single bytes, falsely shared.
    for (let round = 0; round < 10 * rounds; round++) bytes.set(id, bytes.get(id) + 1);
    barrier();
    return {
      total: total.get(0),
      letter: letter.get(0),
      bytes: everyone.map((at) => bytes.get(at)),
    };
  },
});
