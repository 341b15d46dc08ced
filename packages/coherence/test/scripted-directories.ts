/**
 * PHD's controllers on a network that keeps order only between a parent and its child. Leaves and
 * directories are numbered as in the thesis: the root is 1, and its children in a binary tree 2 and 3.
 */
import { expect } from 'vitest';
import { permits } from '../src/attraction-memory.ts';
import { HeapFrames } from '../src/heap-frames.ts';
import { isForDirectory } from '../src/phd/messages.ts';
import { Tree } from '../src/phd/tree.ts';
import { newCoherenceCounters } from '../src/protocol.ts';
import { protocolNamed } from '../src/registry.ts';

const BLOCK_BYTES = 8;

/** Untouched, it is as good as writable at leaf 6 of four. */
export const X = 2;

export function scriptedDirectories({ nodes = 4, fanout = 2, ways = 1, mutant, pick } = {}) {
  const protocol = protocolNamed('phd', mutant, { fanout, 'local-steps': 'queued' });
  const { height } = new Tree(nodes, fanout);
  const numberOf = (node, level) => fanout ** (height - level) + Math.floor(node / fanout ** level);
  const shortName = (kind) => /^`(\w+)`/.exec(protocol.messages[kind].description)?.[1] ?? kind;
  const choose = pick ?? ((options) => options[0]);
  const inFlight = [];
  const log = [];
  /** The leaf or directory that is at work. */
  let from;

  function send(message) {
    const level = isForDirectory(message.kind) ? message.fields[0] : 0;
    const to = numberOf(message.destination, level);
    const isDirect = Math.min(from, to) >= numberOf(0, 0);
    const line = `${from} → ${to} ${shortName(message.kind)}`;
    inFlight.push({ message, to, line, link: isDirect ? {} : `${from} ${to} ${message.block}` });
  }

  const machine = Array.from({ length: nodes }, (_, node) => {
    const frames = new HeapFrames(BLOCK_BYTES);
    const counters = newCoherenceCounters(protocol);
    const geometry = { nodes, sets: 1, ways };
    const host = { node, geometry, frames, blockBytes: BLOCK_BYTES, counters, send };
    const controller = protocol.createController({ ...host, choose, draw: choose });
    return { leaf: numberOf(node, 0), frames, counters, controller, access: undefined };
  });
  const at = (leaf) => machine[leaf - numberOf(0, 0)];

  function finish(node) {
    const { controller, access } = node;
    if (!controller.satisfied) return;
    node.access = undefined;
    access(controller.failedOn);
    controller.release();
  }

  /** `change` turns the word that the access finds into the word that it leaves. */
  function begin(leaf, demand, word, change) {
    const node = at(leaf);
    delete tree.seen[leaf];
    const access = (failedOn) => {
      if (failedOn) return void (tree.seen[leaf] = failedOn);
      const words = new Int32Array(node.frames.use(demand.block).buffer);
      words[word] = change((tree.seen[leaf] = words[word]));
    };
    from = leaf;
    if (permits(node.frames.permission(demand.block), demand.need)) access();
    else {
      node.access = access;
      node.controller.request({ kind: 'access', ...demand });
      finish(node);
    }
    return tree;
  }

  const tree = {
    leaves: machine.map(({ leaf }) => leaf),
    /** The word that each leaf's last access found, once that has finished. */
    seen: {},
    isBusy: (leaf) => at(leaf).access !== undefined,
    mayRead: (leaf) => at(leaf).frames.permission(X) !== 'none',
    total: (name) => machine.reduce((sum, { counters }) => sum + counters[name], 0),
    update: (leaf, need, change, { block = X, word = 0 } = {}) =>
      begin(leaf, { block, need }, word, change),
    read: (leaf, where) => tree.update(leaf, 'read', (old) => old, where),
    write: (leaf, value, where) => tree.update(leaf, 'write', () => value, where),
    testAndSet: (leaf, change = (old) => old || leaf, { block = X, word = 0 } = {}) =>
      begin(leaf, { block, need: 'write', ifZeroAt: 4 * word }, word, change),
    evict(leaf) {
      from = leaf;
      at(leaf).controller.displace();
      return tree;
    },
    /** The messages that could arrive next. */
    heads() {
      const links = new Set();
      return inFlight.filter(({ link }) => !links.has(link) && links.add(link));
    },
    arrive(letter) {
      inFlight.splice(inFlight.indexOf(letter), 1);
      log.push(letter.line);
      from = letter.to;
      const node = machine[letter.message.destination];
      node.controller.receive(letter.message);
      finish(node);
    },
    deliver(...lines) {
      for (const line of lines) {
        expect(tree.heads().map((letter) => letter.line)).toContain(line);
        tree.arrive(tree.heads().find((letter) => letter.line === line));
      }
      return tree;
    },
    /** Delivers all but the named messages, in the order sent, and returns those since it last did. */
    settle(...held) {
      for (let next; (next = tree.heads().find(({ line }) => !held.includes(line)));)
        tree.arrive(next);
      return log.splice(0);
    },
    /** Of every leaf and directory that is not empty, by number. */
    states(block = X) {
      const pairs = machine.flatMap(({ controller }, node) => {
        const { leaf, entries } = controller.save();
        return [...leaf.lines, ...entries]
          .filter((each) => each.block === block)
          .map(({ level = 0, state }) => [numberOf(node, level), state]);
      });
      return Object.fromEntries(pairs);
    },
    /** Nothing is locked or parked, one leaf is the owner, and the marks lead to the copies. */
    expectAtRest(block = X) {
      expect(machine.flatMap(({ controller }) => controller.unfinished())).toEqual([]);
      const states = tree.states(block);
      expect(Object.values(states).filter((state) => /Owner|Writable/.test(state))).toHaveLength(1);
      const marked = machine.flatMap(({ controller }, node) =>
        controller
          .save()
          .entries.filter((entry) => entry.block === block)
          .flatMap(({ level, marks }) =>
            marks.flatMap((mark, child) => {
              const first = node - (node % fanout ** level) + child * fanout ** (level - 1);
              return mark === 'confirmed' ? String(numberOf(first, level - 1)) : [];
            }),
          ),
      );
      expect(['1', ...marked].sort()).toEqual(Object.keys(states).sort());
    },
  };
  return tree;
}
