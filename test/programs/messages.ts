/** Each case uses the NIU in one way, rightly or wrongly. Node 0 returns what it saw. */
import { defineWorkload } from 'floe-dsm';

const range = (length) => Array.from({ length }, (_, index) => index);

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error.message;
  }
}

let handled = 0;

const cases = {
  queues(cpu) {
    const [express, basic, urgent] = [cpu.express(), cpu.basic(), cpu.express(2)];
    if (cpu.id === 1) {
      basic.configure({ reclaim: true, destinations: [{ node: 0, queue: 9 }, { node: 0 }] });
      basic.send([0, 1], [1, 2], { tagOn: [3] });
      express.send(0, 0xffffffff, { tag: 31, tagOn: range(20) });
      urgent.send(0, 5);
    }
    if (cpu.id !== 0) return;
    const all = [cpu.basic(9), basic, express, urgent];
    cpu.awaitAny([basic]);
    cpu.awaitAny([cpu.basic(9)]);
    const first = cpu.awaitAny([express]).message;
    const second = cpu.awaitAny([urgent]).message;
    const repeats = range(2).map(() => all.indexOf(cpu.poll(all).queue));
    const rest = [basic.tryReceive(), cpu.basic(9).receive()];
    return [
      first,
      second,
      repeats,
      rest,
      cpu.poll(all) ?? 'empty',
      express.tryReceive() ?? 'empty',
    ];
  },

  dma(cpu) {
    const bytes = 2 ** 20 + 100;
    const buffer = cpu.pin(bytes);
    const memory = new Uint8Array(buffer.memory);
    if (cpu.id === 1) memory.forEach((_, at) => (memory[at] = at % 251));
    cpu.barrier();
    if (cpu.id !== 0) return;
    buffer.get(1, { from: 0, to: 0, bytes });
    buffer.flush();
    return memory.every((byte, at) => byte === at % 251);
  },

  mistakes(cpu) {
    const buffer = cpu.pin(cpu.id === 0 ? 128 : 32);
    const messages = cpu.handle({});
    if (cpu.id !== 0) return;
    const errors = [
      () => cpu.basic().send(1, range(23)),
      () => cpu.basic().send(1, range(3), { tagOn: range(20) }),
      () => cpu.express().send(1, 0, { tagOn: range(21) }),
      () => cpu.express().send(1, 0, { tag: 32 }),
      () => cpu.express().send(1, 0.5),
      () => cpu.express(64),
      () => cpu.express().send(7, 0),
      () => cpu.express().send(1, 0),
      () => buffer.put(1, { from: 4, to: 0, bytes: 32 }),
      () => buffer.put(1, { from: 0, to: 0, bytes: 129 }),
      () => (buffer.put(1, { from: 0, to: 0, bytes: 64 }), buffer.flush()),
      () => messages.send(1, 30),
      () => messages.send(2, 1),
    ].map(errorOf);
    cpu.express().configure({});
    for (const queue of [cpu.express(), cpu.express(1)]) queue.send(0, 6);
    let taken = 0;
    while (cpu.basic(1).trySend(1, [taken])) taken++;
    return { errors, after: [cpu.express().receiveWord(), cpu.express(1).receiveWord()], taken };
  },

  masking(cpu) {
    const log = [];
    const messages = cpu.handle({
      requests: {
        1({ args: [index] }) {
          log.push(`(${index}`);
          cpu.compute(100_000);
          log.push(`${index})`);
        },
      },
    });
    if (cpu.id === 1) {
      cpu.barrier();
      for (const index of range(3)) messages.send(0, 1, { args: [index] });
      cpu.compute(100_000);
      return cpu.barrier();
    }
    messages.masked(() => {
      cpu.barrier();
      cpu.barrier();
      log.push('unmask');
    });
    messages.waitUntil(() => log.length === 7);
    return log.join(' ');
  },

  /** Node 1 is in a private loop, node 2 spins on shared memory, and node 3 has returned. */
  everywhere(cpu, { flags }) {
    let asked = false;
    const answers = [];
    const messages = cpu.handle({
      requests: {
        1(request) {
          asked = true;
          console.log(`n${cpu.id} heard n${request.source}`);
          if (cpu.id === 3) request.reply(cpu.id, ...request.args);
          else request.forward(cpu.id + 1, 1);
        },
      },
      replies: { 5: (...values) => answers.push(values) },
    });
    if (cpu.id === 1) while (!asked);
    if (cpu.id === 2) while (flags.get(0) === 0);
    if (cpu.id !== 0) return;
    messages.send(1, 1, { replyTo: 5, args: [10, -20] });
    messages.waitUntil(() => answers.length > 0);
    flags.set(0, 1);
    return answers;
  },

  badHandlers(cpu) {
    const messages = cpu.handle({
      cells: 2,
      requests: {
        1(request) {
          messages.cells.set(0, 1);
          request.reply(1);
          throw new Error('no luck');
        },
        2: (request) => request.reply(messages.cells.get(0) + 100),
      },
      replies: { 0: (value) => messages.cells.set(1, value) },
    });
    if (cpu.id !== 0) return;
    for (const type of [9, 1, 2]) messages.send(1, type);
    messages.waitUntil(() => messages.cells.get(1) !== 0);
    return messages.cells.get(1);
  },

  /** A squash undoes a write to a cell, but cannot undo one to a variable. */
  squashes(cpu) {
    let runs = 0;
    const count = () => messages.cells.set(0, messages.cells.get(0) + 1);
    const messages = cpu.handle({ cells: 1, requests: { 1: () => (runs++, count()) } });
    if (cpu.id === 1) for (let sent = 0; sent < 200; sent++) messages.send(0, 1);
    if (cpu.id === 0) messages.waitUntil(() => messages.cells.get(0) === 200);
    return runs;
  },

  /** Every node returns with its requests still on their way, and two mistakes that nobody waits for. */
  tail(cpu) {
    const messages = cpu.handle({ requests: { 1: () => handled++ } });
    for (let sent = 0; sent < 50; sent++) messages.send(0, 1);
    const buffer = cpu.pin(cpu.id === 0 ? 32 : 64);
    if (cpu.id === 1) buffer.put(0, { from: 0, to: 0, bytes: 64 });
    if (cpu.id === 1) messages.send(0, 9);
  },

  forwardingFlood(cpu) {
    const other = 1 - cpu.id;
    let answers = 0;
    const messages = cpu.handle({
      requests: { 1: (request) => request.forward(other, 2), 2: (request) => request.reply() },
      replies: { 0: () => answers++ },
    });
    for (let sent = 0; sent < 600; sent++) messages.send(other, 1);
    messages.waitUntil(() => answers === 600);
    return answers;
  },

  /** A handler keeps sending itself the next request, until the program tells it to stop. */
  endlessHandlers(cpu) {
    let [count, stop] = [0, false];
    const messages = cpu.handle({ requests: { 1: () => (count++, stop || messages.send(0, 1)) } });
    messages.send(0, 1);
    messages.waitUntil(() => count === 30);
    stop = true;
    return 'stopped';
  },

  trespass(cpu, { flags }) {
    flags.get(0);
    const messages = cpu.handle({ requests: { 1: () => errorOf(() => flags.get(0)) } });
    if (cpu.id === 0) messages.send(1, 1);
    messages.waitUntil(() => false);
  },

  deadlock(cpu) {
    if (cpu.id === 0) cpu.basic(1).send(1, [1]);
    if (cpu.id === 1) cpu.basic(0).receive();
    if (cpu.id === 2) while (cpu.id === 2) cpu.express().send(0, 0);
    if (cpu.id === 3) cpu.handle({}).waitUntil(() => false);
  },
};

export default defineWorkload({
  params: { case: 'queues' },
  layout: (heap) => ({ flags: heap.i32(1) }),
  run: (shared, cpu, params) => cases[params.case](cpu, shared),
  verify(_shared, params) {
    if (params.case === 'tail') console.log(handled);
  },
});
