import { newTaskCounters, NOWHERE, TaskScheduler } from '../src/index.ts';

/** Task schedulers whose messages wait until a test delivers them. */
export function scriptedTasks({
  nodes = 3,
  sets = 64,
  ways = 4,
  scheduling = 'sdaarc',
  shedAbove = 8,
  locate = () => undefined,
} = {}) {
  const inFlight = [];
  const notBefore = new Map();
  const counters = Array.from({ length: nodes }, newTaskCounters);
  const created = counters.map(() => 0);
  const schedulers = counters.map((own, node) => {
    const host = {
      node,
      columns: { nodes, sets, ways },
      threads: ['add'],
      counters: own,
      locate: (block) => locate(node, block),
      send(message, notBeforeNs) {
        inFlight.push(message);
        notBefore.set(message, notBeforeNs);
      },
    };
    return new TaskScheduler(host, { scheduling, shedAbove }, (open) => open.at(-1));
  });
  const at = (node) => schedulers[node].controller;
  const lineOf = ({ source, destination, kind }) => `n${source} → n${destination} ${kind}`;

  const machine = {
    inFlight,
    notBefore,
    counters,
    schedulers,
    at,
    create(node, arity, near = NOWHERE) {
      const id = created[node]++ * nodes + node;
      const operands = Array.from({ length: arity }, () => undefined);
      at(node).commit({ created: [{ id, thread: 0, operands, near }], applied: [] }, 0);
      return id;
    },
    /** Makes so many ready framelets. */
    load: (node, count, near) => Array.from({ length: count }, () => machine.create(node, 0, near)),
    apply(node, id, slot, nowNs = 0) {
      const operand = { id, thread: 0, slot, value: Uint8Array.of(10 + slot) };
      at(node).commit({ created: [], applied: [operand] }, nowNs);
    },
    evict: (node, id, to) => at(node).evict(id, { to, by: 'Inject' }),
    pending: () => inFlight.map(lineOf),
    /** Delivers the oldest message that reads like each line. */
    deliver(...lines) {
      for (const line of lines) {
        const index = inFlight.findIndex((message) => lineOf(message) === line);
        if (index < 0) throw new Error(`${line} is not among ${machine.pending().join(', ')}`);
        const [message] = inFlight.splice(index, 1);
        schedulers[message.destination].receive(message, notBefore.get(message));
      }
    },
    /** Delivers everything in the order sent, and returns the transcript. */
    settle() {
      const transcript = [];
      while (inFlight.length > 0) {
        transcript.push(lineOf(inFlight[0]));
        machine.deliver(transcript.at(-1));
      }
      return transcript;
    },
    states: (id) => schedulers.map((_, node) => at(node).stateOf(id)),
    loads: () => schedulers.map((_, node) => at(node).store.ready.length),
  };
  return machine;
}
