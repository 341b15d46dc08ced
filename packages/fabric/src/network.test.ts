import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fatTree } from './fat-tree.ts';
import { Output } from './output.ts';
import { encodePacket, HIGH, NORMAL } from './packet.ts';
import { ENVELOPE_BYTES } from './parcel.ts';
import { ArcticSwitch, HOP_LIMIT } from './switch.ts';

function parcel({ to = 0, uproute = 0, priority = NORMAL, mark = 0 }) {
  const payload = Buffer.alloc(8);
  payload.writeUInt32BE(mark);
  const packet = encodePacket({ priority, uproute, destination: to, partition: 0, payload });
  return Buffer.concat([packet, Buffer.alloc(ENVELOPE_BYTES)]);
}
const markOf = (bytes) => bytes.readUInt32BE(6);

/** A tree on untimed wires, which records every port that a packet enters and leaves. */
function network(leaves, shape) {
  const tree = fatTree(leaves, shape);
  const chips = Object.fromEntries(
    tree.switches.map((s) => [s.name, new ArcticSwitch(s.ports, 3)]),
  );
  const pending = [];
  let trail = [];
  const ends = Object.fromEntries(
    tree.nodes.map((name) => {
      const output = new Output(3);
      const leaf = { output, marks: [], receiveCredits: (count) => output.addCredits(count) };
      leaf.attach = (wire) => {
        leaf.receive = (bytes) => {
          leaf.marks.push(markOf(bytes));
          wire.returnCredit();
        };
        output.attach(wire);
      };
      return [name, leaf];
    }),
  );
  const portAt = ({ name, port }) => ends[name] ?? chips[name].ports[port];
  const wire = (near, far) => ({
    ready: () => true,
    send(bytes) {
      if (chips[near.name]) trail.push(`${trail.pop()}>${near.port}`);
      trail.push(chips[far.name] ? `${far.name} ${far.port}` : far.name);
      pending.push(() => portAt(far).receive(bytes));
    },
    returnCredit: () => pending.push(() => portAt(far).receiveCredits(1)),
  });
  for (const { lower, upper } of tree.links) {
    portAt(lower).attach(wire(lower, upper));
    portAt(upper).attach(wire(upper, lower));
  }
  const send = (from, fields, bytes = parcel(fields)) => {
    trail = [];
    ends[`n${from}`].output.enqueue(bytes);
    while (pending.length > 0) pending.shift()();
    return trail;
  };
  return { tree, chips, send, marksAt: (id) => ends[`n${id}`].marks };
}

describe('routes among eight leaves', () => {
  test('a packet climbs by its up-route and descends by its address', () => {
    expect(network(8, 'plain').send(1, { to: 6, uproute: 2 })).toEqual([
      'r0.0 1>2',
      'r1.0 0>3',
      'r2.2 0>1',
      'r1.2 3>1',
      'r0.3 2>0',
      'n6',
    ]);
  });

  test.each([0, 1, 2, 3])('up-route %i has a top switch of its own', (uproute) => {
    expect(network(8, 'plain').send(1, { to: 6, uproute })[2]).toMatch(`r2.${uproute} `);
  });

  test('neighbours meet at the lowest level', () => {
    expect(network(8, 'plain').send(1, { to: 0, uproute: 2 })).toEqual(['r0.0 1>0', 'n0']);
  });

  test('folding saves two switches', () => {
    expect(network(8, 'folded').send(1, { to: 6, uproute: 2 })).toEqual([
      'r0.0 1>2',
      'r1.0 0>3',
      'r0.3 2>0',
      'n6',
    ]);
  });
});

describe('trees of every size', () => {
  test.each([
    [2, 1, 0, 1, 1],
    [4, 4, 4, 1, 1],
    [8, 12, 16, 6, 3],
    [16, 32, 48, 20, 5],
    [32, 80, 128, 56, 7],
    [64, 192, 320, 144, 9],
  ])(
    '%i leaves need %i switches and %i inner links, or %i folded',
    (leaves, plain, inner, folded, longest) => {
      expect(fatTree(leaves, 'plain').switches).toHaveLength(plain);
      expect(fatTree(leaves, 'plain').links.filter((link) => !link.leaf)).toHaveLength(inner);
      expect(fatTree(leaves).switches).toHaveLength(folded);
      expect(network(leaves).send(0, { to: leaves - 1 })).toHaveLength(longest + 1);
    },
  );

  test.each([2, 4, 8, 16, 32, 64])(
    'among %i, every pair and up-route crosses 2m+1 switches',
    (leaves) => {
      const { send, tree } = network(leaves, 'plain');
      const wrong = [];
      for (let from = 0; from < leaves; from++) {
        for (let to = 0; to < leaves; to++) {
          const m = Math.max(0, 31 - Math.clz32(from ^ to));
          const tops = new Set();
          for (let uproute = 0; uproute < 2 ** m; uproute++) {
            const trail = send(from, { to, uproute });
            tops.add(trail[m].split(' ')[0]);
            if (trail.length !== 2 * m + 2 || trail.at(-1) !== `n${to}`) wrong.push(trail);
          }
          if (tops.size !== tree.paths(from, to)) wrong.push({ from, to, tops });
        }
      }
      expect(wrong).toEqual([]);
    },
  );

  test('leaf 5 reaches leaf 42 of 64 through r5.21', () => {
    const trail = network(64, 'plain').send(5, { to: 42, uproute: 0x15 });
    expect(trail.map((step) => step.split(' ')[0]).join(' ')).toBe(
      'r0.2 r1.3 r2.1 r3.5 r4.5 r5.21 r4.21 r3.21 r2.21 r1.21 r0.21 n42',
    );
  });

  test('a folded tree of any size delivers on any up-route', () => {
    const trips = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(2 ** 14 - 1)), { minLength: 20 });
    const property = fc.property(fc.integer({ min: 1, max: 256 }), trips, (leaves, samples) => {
      const { send } = network(leaves);
      for (const [from, to, uproute] of samples) {
        expect(send(from % leaves, { to: to % leaves, uproute }).at(-1)).toBe(`n${to % leaves}`);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('flow control', () => {
  test('the last buffer is reserved for high priority', () => {
    const sent = [];
    const output = new Output(3);
    output.attach({ ready: () => true, send: (bytes) => sent.push(markOf(bytes)) });
    for (const mark of [1, 2, 3]) output.enqueue(parcel({ mark }));
    expect(sent).toEqual([1, 2]);
    for (const mark of [4, 5]) output.enqueue(parcel({ mark, priority: HIGH }));
    expect(sent).toEqual([1, 2, 4]);
    output.addCredits(1);
    expect(sent).toEqual([1, 2, 4, 5]);
    output.addCredits(1);
    expect(sent).toEqual([1, 2, 4, 5]);
    output.addCredits(1);
    expect(sent).toEqual([1, 2, 4, 5, 3]);
  });

  test('a packet for a blocked output does not hold up the next on its input', () => {
    const { chips, send, marksAt } = network(8, 'plain');
    const { output } = chips['r0.0'].ports[2];
    output.setBlocked(true);
    send(1, { to: 6, uproute: 0, mark: 1 });
    expect(send(1, { to: 6, uproute: 1, mark: 2 })[0]).toBe('r0.0 1>3');
    expect(output.waits).toBeGreaterThan(0);
    output.setBlocked(false);
    send(0, { to: 1 });
    expect(marksAt(6)).toEqual([2, 1]);
  });

  test('packets on one up-route stay in order through a stall, and every credit returns', () => {
    const { chips, send, marksAt } = network(8, 'plain');
    const marks = Array.from({ length: 1000 }, (_, mark) => mark);
    const { output } = chips['r1.2'].ports[1];
    for (const mark of marks) {
      output.setBlocked(mark < 999 && mark % 50 > 10);
      send(1, { to: 6, uproute: 2, mark });
    }
    expect(marksAt(6)).toEqual(marks);
    const ports = Object.values(chips).flatMap((chip) => chip.ports);
    expect(new Set(ports.map((port) => port.output.credits))).toEqual(new Set([3]));
  });
});

describe('a dead link', () => {
  test('on the way up is passed by the other parent', () => {
    const { chips, send } = network(8, 'plain');
    chips['r0.0'].ports[2].detach();
    const trail = send(1, { to: 6, uproute: 2 }).map((step) => step.split(' ')[0]);
    expect(trail).toEqual(['r0.0', 'r1.1', 'r2.3', 'r1.3', 'r0.3', 'n6']);
    expect(chips['r0.0'].ports[1].errors.route).toBe(1);
  });

  test('on the way down sends a packet round until the hop limit, while other up-routes arrive', () => {
    const { chips, send } = network(8, 'plain');
    chips['r1.2'].ports[1].detach();
    expect(send(1, { to: 6, uproute: 2 })).toHaveLength(HOP_LIMIT + 1);
    const ports = Object.values(chips).flatMap((chip) => chip.ports);
    expect(ports.filter((port) => port.errors.undeliverable > 0)).toHaveLength(1);
    expect(send(1, { to: 6, uproute: 3 }).at(-1)).toBe('n6');
  });
});

test('a damaged packet travels on, and every switch it meets counts it', () => {
  const { chips, send } = network(8);
  const damaged = parcel({ to: 6 });
  damaged[8] ^= 1;
  expect(send(1, {}, damaged).at(-1)).toBe('n6');
  expect([chips['r0.0'].ports[1], chips['r0.3'].ports[2]].map((port) => port.errors.crc)).toEqual([
    1, 1,
  ]);
});
