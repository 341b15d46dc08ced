/** Controllers on an ideal network, for tests that read like a trace of messages. */
import { expect } from 'vitest';
import { permits } from '../src/attraction-memory.ts';
import { Columns } from '../src/columns.ts';
import { HeapFrames } from '../src/heap-frames.ts';
import { Ledger } from '../src/ledger.ts';
import { newCoherenceCounters } from '../src/protocol.ts';

const first = (options) => options[0];

export const BLOCKS = ['x', 'y', 'z', 'u', 'v'];

/** With one set, n0 is the home of every block. Every choice takes its first option. */
export function scriptedMachine(protocol, { nodes = 4, sets = 1, ways = 2 } = {}) {
  const inFlight = [];
  let log = [];
  const machine = Array.from({ length: nodes }, (_, node) => {
    const frames = new HeapFrames(1);
    const counters = newCoherenceCounters(protocol);
    const send = (message) => inFlight.push(message);
    const geometry = { nodes, sets, ways };
    const ledger = new Ledger();
    const columns = new Columns(ways, ways, frames, ledger);
    const host = {
      ledger,
      columns,
      node,
      geometry,
      frames,
      blockBytes: 1,
      counters,
      send,
      choose: first,
      draw: first,
    };
    return { ...host, controller: protocol.createController(host), waiting: undefined };
  });
  const at = (name) => machine[Number(name.slice(1))];
  const describeMessage = (m) => `n${m.source} → n${m.destination} ${m.kind} ${BLOCKS[m.block]}`;

  const finish = (node) => {
    if (!node.controller.satisfied) return;
    node.waiting();
    node.controller.release();
  };
  const start = (name, variable, need, perform) => {
    const node = at(name);
    const block = BLOCKS.indexOf(variable);
    node.waiting = () => perform(node.frames.use(block));
    if (permits(node.frames.permission(block), need)) node.waiting();
    else {
      node.controller.request({ kind: 'access', block, need });
      finish(node);
    }
    return self;
  };
  const self = {
    seen: {},
    at,
    startRead: (name, variable) =>
      start(name, variable, 'read', (bytes) => (self.seen[name] = bytes[0])),
    startWrite: (name, variable, value) =>
      start(name, variable, 'write', (bytes) => (bytes[0] = value)),
    read: (name, variable) => self.forget().startRead(name, variable).settle(),
    write: (name, variable, value = 1) => self.forget().startWrite(name, variable, value).settle(),
    /** Delivers the named messages, which may overtake others. */
    deliver(...lines) {
      for (const line of lines) {
        expect(inFlight.map(describeMessage)).toContain(line);
        const [message] = inFlight.splice(inFlight.map(describeMessage).indexOf(line), 1);
        log.push(line);
        machine[message.destination].controller.receive(message);
        finish(machine[message.destination]);
      }
      return self;
    },
    settle() {
      while (inFlight.length > 0) self.deliver(describeMessage(inFlight[0]));
      return self;
    },
    forget() {
      log = [];
      return self;
    },
    transcript: () => log,
    /** The messages that have yet to be delivered. */
    pending: () => inFlight.map(describeMessage),
    controllers: machine.map(({ controller }) => controller),
  };
  return self;
}
