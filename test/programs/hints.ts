/** Uses columns and curiosity wrongly, and returns what it is told each time. */
import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  layout: (heap) => ({ data: heap.f64(1000), lock: heap.lock() }),
  run({ data, lock }, { memory }) {
    const attempts = {
      empty: () => memory.setColumns('red', []),
      outOfRange: () => memory.setColumns('red', [0, 8]),
      ungranted: () => memory.setColumns('red', [0], { curious: [6] }),
      fraction: () => memory.setColumns('red', [0.5]),
      unaligned: () => memory.tint(data, 'red', { start: 1 }),
      notAnArray: () => memory.publish(lock),
      anotherNode: () => memory.subscribe(data, { node: 1 }),
      mode: () => memory.subscribe(data, { mode: 'pull' }),
      subscription: () => memory.subscribe(data).cancel(),
    };
    const outcomeOf = (attempt) => {
      try {
        attempt();
        return 'accepted';
      } catch (error) {
        return error.message;
      }
    };
    return Object.fromEntries(
      Object.entries(attempts).map(([name, each]) => [name, outcomeOf(each)]),
    );
  },
});
