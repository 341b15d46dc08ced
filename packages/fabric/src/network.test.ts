import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fatTree } from './fat-tree.ts';
import { Output } from './output.ts';
import { encodePacket, hasGoodCrc, HIGH, NORMAL } from './packet.ts';
import { ENVELOPE_BYTES } from './parcel.ts';
import { readRegister, writeRegister } from './registers.ts';
import { SAMPLE_NS } from './statistics.ts';
import { ArcticSwitch, HOP_LIMIT } from './switch.ts';

function parcel({ to = 0, uproute = 0, priority = NORMAL, mark = 0 }) {
  const payload = Buffer.alloc(8);
  payload.writeUInt32BE(mark);
  const packet = encodePacket({ priority, uproute, destination: to, partition: 0, payload });
  return Buffer.concat([packet, Buffer.alloc(ENVELOPE_BYTES)]);
}
const markOf = (bytes) => bytes.readUInt32BE(6);

/** A tree on untimed wires, which records every port that a packet enters and leaves. */
function network(leaves, shape, { buffers = 3, ...options } = {}) {
  const tree = fatTree(leaves, shape);
  const chips = Object.fromEntries(
    tree.switches.map((s) => [s.name, new ArcticSwitch(s.ports, buffers, options)]),
  );
  const pending = [];
  let trail = [];
  /** The switch, if any, on entering which a packet has a data bit flipped. */
  const noise = { entering: undefined };
  const ends = Object.fromEntries(
    tree.nodes.map((name) => {
      const output = new Output(buffers);
      const leaf = {
        output,
        marks: [],
        discards: 0,
        receiveCredits: (count) => output.addCredits(count),
      };
      leaf.attach = (wire) => {
        leaf.receive = (bytes) => {
          if (hasGoodCrc(bytes, bytes.length - ENVELOPE_BYTES)) leaf.marks.push(markOf(bytes));
          else leaf.discards++;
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
      if (far.name === noise.entering) bytes[12] ^= 1;
      pending.push(() => portAt(far).receive(bytes));
    },
    returnCredit: () => pending.push(() => portAt(far).receiveCredits(1)),
  });
  for (const { lower, upper } of tree.links) {
    portAt(lower).attach(wire(lower, upper));
    portAt(upper).attach(wire(upper, lower));
  }
  const settle = () => {
    while (pending.length > 0) pending.shift()();
  };
  const send = (from, fields, bytes = parcel(fields)) => {
    trail = [];
    ends[`n${from}`].output.enqueue(bytes);
    settle();
    return trail;
  };
  return { tree, chips, ends, noise, send, settle, marksAt: (id) => ends[`n${id}`].marks };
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

/** The smallest packet, from leaf 1 by r0.0 1>2, r1.0 0>3, r2.2 0>1, r1.2 3>1 and r0.3 2>0. */
const A = { to: 6, uproute: 2 };
const [DISABLE_INPUT, DISABLE_OUTPUT, BLOCK, FLUSH] = [1, 2, 4, 8];
const [NORM, PRI] = [0x10000, 0x20000];
const [PACKETS, PRIORITY, UP, DOWN, IDLE, WAIT] = [0, 1, 2, 3, 4, 5];
const [CRC_FREEZE, CRC_INSERT, CRC_CHECK] = [1 << 25, 1 << 26, 1 << 27];

const read = (chip, address) => Number(readRegister(chip, address).value);
const statistic = (chip, port, k) => read(chip, 0x280 + 6 * port + k);
const control = (chip, port, bits) => writeRegister(chip, 0x200, NORM | PRI | (bits << (4 * port)));
const routersOn = (trail) => trail.map((step) => step.split(' ')[0]);
const times = (count, action) => Array.from({ length: count }, (_, index) => action(index));

function inConfigurationMode(chip, action) {
  chip.changeMode('configuration');
  const result = action();
  chip.changeMode('normal');
  return result;
}
const configurationOf = (chip, port) =>
  inConfigurationMode(chip, () => times(5, (register) => read(chip, 0x40 * port + register)));
const rewrite = (chip, address, change) =>
  inConfigurationMode(chip, () => writeRegister(chip, address, change(read(chip, address)) >>> 0));

describe('the configuration registers', () => {
  const R1_2 = [0x0fc41f8b, 0x08007820, 0x00000000, 0x00040004, 0x00030c0c];

  test("hold a switch's place in the tree", () => {
    const chip = network(8, 'plain').chips['r1.2'];
    for (const port of [0, 1, 2, 3]) expect(configurationOf(chip, port)).toEqual(R1_2);
  });

  test.each(['normal', 'test'])('give status 2 in %s mode, and do not change', (mode) => {
    const chip = network(8, 'plain').chips['r1.2'];
    chip.changeMode(mode);
    expect(writeRegister(chip, 0x003, 0)).toBe(2);
    expect(readRegister(chip, 0x003)).toEqual({ status: 2 });
    expect(configurationOf(chip, 0)).toEqual(R1_2);
  });

  test('are all written at a broadcast address, where a read gives status 3', () => {
    const chip = network(8, 'plain').chips['r1.2'];
    chip.changeMode('configuration');
    expect(readRegister(chip, 0x1e0)).toEqual({ status: 3 });
    expect(writeRegister(chip, 0x1e2, 0xffff1234)).toBe(0);
    expect(times(4, (port) => read(chip, 0x40 * port + 2))).toEqual(Array(4).fill(0xffff1234));
  });

  test('give back every field as it was written, and leave the others alone', () => {
    const masks = [0x0ffc1ffb, 0x0ff07fe0, 0xffffffff, 0xffffffff, 0x001f0f0f];
    const property = fc.property(fc.nat(4), fc.integer(), (register, bits) => {
      const chip = network(8, 'plain').chips['r1.2'];
      const word = ((bits | (register === 4 ? 0x20000 : 0)) & masks[register]) >>> 0;
      rewrite(chip, 0x80 + register, () => word);
      expect(configurationOf(chip, 2)).toEqual(R1_2.with(register, word));
      expect(configurationOf(chip, 1)).toEqual(R1_2);
    });
    fc.assert(property, { seed: 1 });
  });

  test('steer packets, for one input at a time', () => {
    const { chips, send } = network(8, 'plain');
    // SEL2_0 becomes the constant 1.
    rewrite(chips['r0.0'], 0x40, (word) => word | (31 << 18));
    expect([send(0, A)[0], send(1, A)[0]]).toEqual(['r0.0 0>2', 'r0.0 1>3']);
  });

  test('say which ports face up, and so what is a route error', () => {
    const { chips, send } = network(8, 'plain');
    rewrite(chips['r0.0'], 0x44, (word) => word | 0b0010);
    expect(send(1, A)[0]).toBe('r0.0 1>3');
    expect(chips['r0.0'].ports[1].errors.route).toBe(1);
  });

  test('show deep buffers as 31, and set the credits that an output starts with', () => {
    const chip = network(8, 'plain', { buffers: 256 }).chips['r0.0'];
    const creditsAfter = (change) => {
      rewrite(chip, 0x84, change);
      control(chip, 2, DISABLE_OUTPUT);
      control(chip, 2, 0);
      return chip.ports[2].output.credits;
    };
    expect(configurationOf(chip, 2)[4]).toBe(0x001f0c0c);
    expect(creditsAfter((word) => word)).toBe(256);
    expect(creditsAfter(() => 0x00050c0c)).toBe(5);
    expect(read(chip, 0x240)).toBe(0xf5ff);
    expect(() => creditsAfter(() => 0x00010c0c)).toThrow('BUF_MAX');
  });
});

test('only normal mode routes', () => {
  const { chips, send, marksAt } = network(8, 'plain');
  chips['r2.2'].changeMode('configuration');
  send(1, { ...A, mark: 1 });
  chips['r2.2'].changeMode('normal');
  send(1, { ...A, mark: 2 });
  expect([marksAt(6), chips['r2.2'].ports[0].ignored]).toEqual([[2], 1]);
});

describe('a link that corrupts packets', () => {
  function noisy(options) {
    const net = network(8, 'plain', options);
    net.noise.entering = 'r2.2';
    return net;
  }
  const errorWords = (chips) =>
    Object.fromEntries(
      Object.entries(chips)
        .map(([name, chip]) => [name, readRegister(chip, 0x300).value])
        .filter(([, word]) => word !== 0n),
    );
  const blamed = (chips) =>
    Object.entries(chips).flatMap(([name, { ports }]) =>
      ports.flatMap(({ corrupted }, port) =>
        corrupted > 0 ? `${name} ${port}: ${corrupted}` : [],
      ),
    );

  test('raises CRC_ERR at every switch after it and none before, and the leaf discards', () => {
    const { chips, ends, send } = noisy();
    send(1, A);
    expect(errorWords(chips)).toEqual({ 'r2.2': 1n, 'r1.2': 1n << 45n, 'r0.3': 1n << 30n });
    expect(ends.n6).toMatchObject({ marks: [], discards: 1 });
  });

  test('saturates the counters at 3, and reading 301 clears them but not the full counts', () => {
    const { chips, send } = noisy();
    times(5, () => send(1, A));
    expect(errorWords(chips)).toEqual({ 'r2.2': 3n, 'r1.2': 3n << 45n, 'r0.3': 3n << 30n });
    expect([0x301, 0x300].map((address) => read(chips['r2.2'], address))).toEqual([3, 0]);
    send(1, A);
    expect([read(chips['r2.2'], 0x300), chips['r2.2'].ports[0].errors.crc]).toEqual([1, 6]);
  });

  test('is blamed alone', () => {
    const { chips, send } = noisy();
    times(5, () => send(1, A));
    expect(blamed(chips)).toEqual(['r2.2 0: 5']);
    expect(chips['r0.3'].ports[0].doomed).toBe(5);
  });

  test('freezes an input, which takes nothing more until it is disabled and enabled', () => {
    const { chips, noise, send, marksAt } = noisy();
    const chip = chips['r2.2'];
    rewrite(chip, 0x001, (word) => word | CRC_FREEZE);
    expect(send(1, A).at(-1)).toBe('n6');
    noise.entering = undefined;
    control(chip, 0, 0);
    expect(send(1, { ...A, mark: 1 }).at(-1)).toBe('r2.2 0');
    control(chip, 0, DISABLE_INPUT);
    control(chip, 0, 0);
    send(1, { ...A, mark: 2 });
    expect(marksAt(6)).toEqual([2]);
  });

  test('goes unnoticed by an input that does not check', () => {
    const { chips, send } = noisy();
    rewrite(chips['r2.2'], 0x001, (word) => word & ~CRC_CHECK);
    send(1, A);
    expect(Object.keys(errorWords(chips)).sort()).toEqual(['r0.3', 'r1.2']);
  });

  test('is hidden from everyone by an input that inserts a fresh CRC', () => {
    const { chips, ends, send } = noisy();
    rewrite(chips['r2.2'], 0x001, (word) => word | CRC_INSERT);
    send(1, A);
    expect([errorWords(chips), ends.n6.discards, ends.n6.marks]).toEqual([{}, 0, [0]]);
  });

  test('is blamed for damage to the envelope, which the chip does not count', () => {
    const { chips, send } = network(8, 'plain', { isIntact: (bytes) => bytes[20] === 0 });
    const damaged = parcel(A);
    damaged[20] = 1;
    send(1, {}, damaged);
    expect([errorWords(chips), blamed(chips)]).toEqual([{}, ['r0.0 1: 1']]);
  });
});

test.each([
  ['frame', 1 << 4, (port) => port.inject('frame')],
  ['length', 1 << 6, (port) => port.receive(parcel(A).subarray(2))],
  ['idle', 1 << 8, (port) => port.inject('idle')],
  ['clock', 1 << 12, (port) => port.detach()],
  ['credit', 1 << 13, (port) => port.inject('credit')],
])('a %s error has its own place in the error word', (_kind, bit, provoke) => {
  const chip = network(8, 'plain').chips['r0.0'];
  provoke(chip.ports[1]);
  expect(read(chip, 0x300)).toBe(bit * 2 ** 15);
});

describe('a disabled output', () => {
  test('on the way up raises RT_ERR, and packets arrive by the other parent', () => {
    const { chips, send } = network(8, 'plain');
    control(chips['r0.0'], 2, DISABLE_OUTPUT);
    expect(routersOn(send(1, A))).toEqual(['r0.0', 'r1.1', 'r2.3', 'r1.3', 'r0.3', 'n6']);
    expect(read(chips['r0.0'], 0x300)).toBe(2 ** (15 + 10));
  });

  test('traps a packet that was queued for it, until it is enabled', () => {
    const { chips, send, settle, marksAt } = network(8, 'plain');
    control(chips['r0.0'], 2, BLOCK);
    send(1, { ...A, mark: 1 });
    control(chips['r0.0'], 2, DISABLE_OUTPUT);
    send(1, { ...A, mark: 2 });
    expect(marksAt(6)).toEqual([2]);
    control(chips['r0.0'], 2, 0);
    settle();
    expect([marksAt(6), statistic(chips['r0.0'], 2, PACKETS)]).toEqual([[2, 1], 1]);
  });

  test('on the way down sends a packet round until the hop limit, while odd up-routes arrive', () => {
    const { chips, send } = network(8, 'plain');
    control(chips['r1.2'], 1, DISABLE_OUTPUT);
    expect(send(1, A)).toHaveLength(HOP_LIMIT + 1);
    const ports = Object.values(chips).flatMap((chip) => chip.ports);
    expect(ports.filter((port) => port.errors.undeliverable > 0)).toHaveLength(1);
    for (const uproute of [1, 3]) expect(send(1, { to: 6, uproute }).at(-1)).toBe('n6');
  });

  test('overrides block, which overrides flush', () => {
    const chip = network(8, 'plain').chips['r0.0'];
    const states = [DISABLE_OUTPUT | BLOCK | FLUSH, BLOCK | FLUSH, FLUSH, 0].map((bits) => {
      control(chip, 2, bits);
      return chip.ports[2].output.state;
    });
    expect(states).toEqual(['disabled', 'blocked', 'flushing', 'enabled']);
  });
});

test('enabling an input erases its buffers and leaks their credits, until they are refunded', () => {
  const { chips, ends, send, settle, marksAt } = network(8, 'plain');
  const chip = chips['r0.0'];
  control(chip, 2, BLOCK);
  send(1, { ...A, mark: 1 });
  send(0, { ...A, mark: 2 });
  writeRegister(chip, 0x200, (BLOCK << 8) | (DISABLE_INPUT << 4));
  send(1, { ...A, mark: 3 });
  control(chip, 2, 0);
  settle();
  expect([marksAt(6), ends.n1.output.credits, chip.errors]).toEqual([[2], 1, 0]);
  chip.ports[1].refundCredits();
  settle();
  expect(ends.n1.output.credits).toBe(3);
});

describe('flushing four packets into a stalled input of three buffers', () => {
  function flushed() {
    const net = network(8, 'plain');
    control(net.chips['r1.0'], 3, BLOCK);
    control(net.chips['r0.0'], 2, FLUSH);
    times(4, (mark) => net.send(1, { ...A, mark }));
    control(net.chips['r1.0'], 3, 0);
    net.settle();
    return net;
  }

  test('gives one OVFL_ERR and one loss', () => {
    const { chips, marksAt } = flushed();
    expect([read(chips['r1.0'], 0x300), marksAt(6)]).toEqual([1 << 2, [0, 1, 2]]);
    control(chips['r0.0'], 2, 0);
    expect(read(chips['r0.0'], 0x240)).toBe(0x3333);
  });

  test('and then a reset disables every port and clears the errors, but keeps the rest', () => {
    const chip = flushed().chips['r1.0'];
    const kept = () => [times(4, (port) => configurationOf(chip, port)), statistic(chip, 3, UP)];
    const before = kept();
    writeRegister(chip, 0x341, 0);
    expect([read(chip, 0x200), read(chip, 0x300), chip.mode]).toEqual([0x3333, 0, 'normal']);
    expect(kept()).toEqual([before[0], 3]);
  });
});

describe('statistics', () => {
  const counted = (chip, port) =>
    [PACKETS, PRIORITY, UP, DOWN].map((k) => statistic(chip, port, k));

  test('count a packet as going up, going down, or neither where it turns round', () => {
    const { chips, send } = network(8, 'plain');
    times(10, () => send(1, A));
    expect(counted(chips['r0.0'], 2)).toEqual([10, 0, 10, 0]);
    expect(counted(chips['r1.2'], 1)).toEqual([10, 0, 0, 10]);
    expect(counted(chips['r2.2'], 1)).toEqual([10, 0, 0, 0]);
  });

  test.each([
    ['NORM', NORM, [2, 1, 2, 0]],
    ['PRI', PRI, [1, 1, 1, 0]],
    ['neither', 0, [0, 1, 0, 0]],
  ])('count the priorities that are selected: %s', (_name, selection, counts) => {
    const { chips, send } = network(8, 'plain');
    writeRegister(chips['r0.0'], 0x200, selection);
    for (const priority of [NORMAL, NORMAL, HIGH]) send(1, { ...A, priority });
    expect(counted(chips['r0.0'], 2)).toEqual(counts);
  });

  test('are cleared one at a time, or all at once', () => {
    const { chips, send } = network(8, 'plain');
    const chip = chips['r0.0'];
    times(10, () => send(1, A));
    expect([read(chip, 0x2c0 + 6 * 2 + UP), counted(chip, 2)]).toEqual([10, [10, 0, 0, 0]]);
    read(chip, 0x2ff);
    expect([counted(chip, 2), chip.packets]).toEqual([[0, 0, 0, 0], 10]);
  });

  test('divide the samples among idling, waiting and sending', () => {
    let samples = 7;
    // A 16-byte packet then lasts for two samples.
    const clock = { nowNs: () => samples * SAMPLE_NS, byteNs: SAMPLE_NS / 8 };
    const { chips, send, settle } = network(8, 'plain', { clock });
    const chip = chips['r0.0'];
    const sampled = (port) => [IDLE, WAIT].map((k) => statistic(chip, port, k));
    control(chip, 2, BLOCK);
    samples += 10;
    send(1, A);
    samples += 30;
    expect(sampled(2)).toEqual([10, 30]);
    control(chip, 2, 0);
    settle();
    samples += 60;
    expect([sampled(2), sampled(3)]).toEqual([
      [68, 30],
      [100, 0],
    ]);
    samples += 2 ** 36;
    expect(sampled(3)).toEqual([100, 0]);
  });
});
