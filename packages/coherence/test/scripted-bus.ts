/** VSR-COMA's controllers on an ideal bus, with one set, for tests that read like a trace of events. */
import { expect } from 'vitest';
import { permits } from '../src/attraction-memory.ts';
import { HeapFrames } from '../src/heap-frames.ts';
import { newCoherenceCounters } from '../src/protocol.ts';

const NODES = ['A', 'B', 'C'];
export const BLOCKS = ['x', 'y', 'z', 'u', 'v', 'w', 't'];
const STATES = { E: 'Excl', O: 'SharOwn', S: 'Shared', I: 'Inv', R: 'InvWShar', W: 'InvWExcl' };
const GEOMETRY = { nodes: NODES.length, sets: 1, ways: 2 };

const first = (options) => options[0];
const isOwned = ({ state }) => state === 'Excl' || state === 'SharOwn';
const describeEvent = ({ kind, source, destination, block }) =>
  `${kind} ${NODES[source]}${source === destination ? '' : `→${NODES[destination]}`} ${BLOCKS[block]}`;

/** Reads `A[x:O,y:E] B[-,x:S]`, where a dash is a frame that holds nothing. */
export const framesIn = (text) =>
  [...text.matchAll(/(\w)\[(.*?)\]/g)].flatMap(([, name, frames]) =>
    frames.split(',').flatMap((frame, way) => {
      const [block, state] = frame.split(':');
      const place = { node: NODES.indexOf(name), way, passedOver: false };
      return state ? { ...place, block: BLOCKS.indexOf(block), state: STATES[state] } : [];
    }),
  );

function savedAt(node, frames) {
  return {
    lines: frames
      .filter((frame) => frame.node === node)
      .map((frame) => ({ ...frame, data: Uint8Array.of(0) })),
    mirror: {
      owners: frames.filter(isOwned).map((frame) => [frame.block, frame.node]),
      view: frames.filter((frame) => frame.node !== node),
    },
  };
}

/** Every block starts as 0, and every choice takes its first option. */
export function scriptedBus(protocol, start = '') {
  const waiting = [];
  const log = [];
  const nodes = NODES.map((_, node) => {
    const frames = new HeapFrames(1);
    const counters = newCoherenceCounters(protocol);
    const send = (event) => waiting.push(event);
    const parts = { node, geometry: GEOMETRY, frames, blockBytes: 1, counters, send };
    const host = { ...parts, choose: first, draw: first };
    const controller = protocol.createController(host, savedAt(node, framesIn(start)));
    return { frames, counters, controller, access: undefined };
  });

  const finish = (node) => {
    if (!node.controller.satisfied) return;
    node.access();
    node.controller.release();
  };
  const begin = (name, variable, need, change) => {
    const node = nodes[NODES.indexOf(name)];
    const block = BLOCKS.indexOf(variable);
    node.access = () => {
      const bytes = node.frames.use(block);
      bus.seen[name] = bytes[0] = change(bytes[0]);
    };
    if (permits(node.frames.permission(block), need)) node.access();
    else {
      node.controller.request({ kind: 'access', block, need });
      finish(node);
    }
    return bus;
  };
  const broadcast = (event) => {
    waiting.splice(waiting.indexOf(event), 1);
    log.push(describeEvent(event));
    nodes.forEach((node, id) => {
      node.controller.receive(id === event.destination ? event : { ...event, data: undefined });
      finish(node);
    });
  };

  const bus = {
    /** What each node last read or wrote. */
    seen: {},
    countersAt: (name) => nodes[NODES.indexOf(name)].counters,
    read: (name, variable) => begin(name, variable, 'read', (value) => value),
    write: (name, variable, value = 1) => begin(name, variable, 'write', () => value),
    increment: (name, variable) => begin(name, variable, 'write', (value) => value + 1),
    /** Gives these events the bus next. Each must be the oldest that its sender has waiting. */
    deliver(...lines) {
      for (const line of lines) {
        const heads = NODES.flatMap((_, id) => waiting.find(({ source }) => source === id) ?? []);
        expect(heads.map(describeEvent)).toContain(line);
        broadcast(heads.find((event) => describeEvent(event) === line));
      }
      return bus;
    },
    /** Delivers the rest in the order sent, and returns the events since it was last called. */
    settle() {
      while (waiting.length > 0) broadcast(waiting[0]);
      expectExactMirrors(nodes.map(({ controller }) => controller.save()));
      return log.splice(0);
    },
    /** In the notation of `framesIn`, less the nodes that hold nothing. */
    frames: () =>
      nodes
        .flatMap(({ controller }, node) => {
          const { lines } = controller.save();
          const cells = [0, 1].map((way) => describeLine(lines.find((line) => line.way === way)));
          return lines.length > 0 ? `${NODES[node]}[${cells}]` : [];
        })
        .join(' '),
  };
  return bus;
}

const describeLine = (line) =>
  line ? `${BLOCKS[line.block]}:${Object.keys(STATES).find((s) => STATES[s] === line.state)}` : '-';

/** On a quiet bus, every directory names the one owner, and every view shows the real frames. */
function expectExactMirrors(saved) {
  const real = saved.flatMap(({ lines }, node) => lines.map((line) => ({ ...line, node })));
  const summary = (frames) =>
    frames
      .map((frame) => [frame.node, frame.way, frame.block, isOwned(frame) || frame.state])
      .sort();
  const owners = real.filter(isOwned).map(({ block, node }) => [block, node]);
  saved.forEach(({ mirror }, node) => {
    expect(mirror.owners).toEqual(owners.sort());
    expect(summary(mirror.view)).toEqual(summary(real.filter((frame) => frame.node !== node)));
  });
}
