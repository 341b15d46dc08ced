/** Write-once controllers on an ideal network, for tests that read like a trace of messages. */
import { expect } from 'vitest';
import { HeapFrames } from '../src/heap-frames.ts';
import { newCoherenceCounters } from '../src/protocol.ts';
import { CELL_BYTES } from '../src/write-once/cells.ts';
import { writeOnce } from '../src/write-once/index.ts';

const first = (options) => options[0];
const describe = (m) => `n${m.source} → n${m.destination} ${m.kind} ${m.block}`;

/** Cells 0, 4, 8 and so on have n0 as their home. */
export function scriptedCells({ slots = 8 } = {}) {
  const inFlight = [];
  const transcript = [];
  const nodes = [0, 1, 2, 3].map((node) => {
    const frames = new HeapFrames(CELL_BYTES);
    const counters = newCoherenceCounters(writeOnce);
    const controller = writeOnce.createController({
      node,
      geometry: { nodes: 4, sets: 1, ways: slots },
      frames,
      blockBytes: CELL_BYTES,
      counters,
      send: (message) => inFlight.push(message),
      choose: first,
      draw: first,
    });
    return {
      controller,
      counters,
      read: (cell) => controller.waitFor([cell], 'all'),
      prefetch: (cell) => controller.prefetch(cell, 1),
      write: (cell, value) => controller.write(cell, [value], 0),
      /** What a load would find, or nothing if it would miss. */
      load: (cell) =>
        frames.permission(cell) === 'read'
          ? new Float64Array(frames.use(cell).buffer)[0]
          : undefined,
    };
  });
  const deliverAt = (position) => {
    const [message] = inFlight.splice(position, 1);
    transcript.push(describe(message));
    nodes[message.destination].controller.receive(message);
  };
  return {
    nodes,
    inFlight,
    deliverAt,
    /** Delivers the named messages, which may overtake others. */
    deliver(...lines) {
      for (const line of lines) {
        expect(inFlight.map(describe)).toContain(line);
        deliverAt(inFlight.map(describe).indexOf(line));
      }
    },
    /** Returns all that has been delivered since it last did. */
    settle() {
      while (inFlight.length > 0) deliverAt(0);
      return transcript.splice(0);
    },
  };
}
