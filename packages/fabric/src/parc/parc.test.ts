import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Butterfly } from './butterfly.ts';
import { encodeParcPacket, foldCrc, hasGoodCheck } from './packet.ts';
import { selectOutput } from './routing.ts';
import { ParcSwitch } from './switch.ts';
import { PARC_TIMING } from './timing.ts';
import { Transmitter } from './transmitter.ts';

function newClock() {
  const due = [];
  return {
    nowNs: 0,
    at: (timeNs, action) =>
      due.splice(due.findLastIndex((event) => event.timeNs <= timeNs) + 1, 0, { timeNs, action }),
    run(untilNs = this.nowNs + 100_000) {
      while (due[0]?.timeNs <= untilNs) {
        this.nowNs = due[0].timeNs;
        due.shift().action();
      }
      this.nowNs = untilNs;
    },
  };
}

const packet = (route, mark = 0, circuitSwitched = false) =>
  encodeParcPacket({ route, circuitSwitched, data: [mark] });
const hex = (words) => [...words].map((word) => word.toString(16).padStart(4, '0')).join(' ');

/** Nodes at both ends of some links. A stalled one returns no credits. */
function surround(clock, entries, exits) {
  const senders = entries.map((entry) => {
    const sender = new Transmitter(clock, PARC_TIMING);
    sender.connect(entry);
    return sender;
  });
  const sinks = exits.map((exit) => {
    const sink = { buffers: 1, packets: [], marks: [], timesNs: [], stalled: false, attach() {} };
    sink.receive = (words) => {
      sink.packets.push(words);
      sink.marks.push(words[1]);
      sink.timesNs.push(clock.nowNs);
      if (!sink.stalled) exit.credit();
    };
    exit.connect(sink);
    return sink;
  });
  const acknowledged = [];
  const send = (from, words) => {
    const acknowledge = () => acknowledged.push({ from, timeNs: clock.nowNs });
    const circuitSwitched = (words[0] & 0x4000) !== 0;
    senders[from].enqueue({ packet: words, circuitSwitched, origin: { vacate() {}, acknowledge } });
  };
  return { clock, senders, sinks, send, acknowledged };
}

function oneChip(config) {
  const chip = new ParcSwitch(newClock(), config);
  return { chip, ...surround(chip.clock, chip.inputs, chip.outputs) };
}

function butterfly(nodes, config) {
  const clock = newClock();
  const network = new Butterfly(nodes, clock, config);
  const ids = [...Array(nodes).keys()];
  const [entries, exits] = [ids.map((id) => network.entry(id)), ids.map((id) => network.exit(id))];
  return { stages: network.stages, ...surround(clock, entries, exits) };
}

describe('packets', () => {
  test("the CRC is PaRC's own, and not Ethernet's", () => {
    expect(Buffer.from('123456789').reduce(foldCrc, 0)).toBe(0x51693c0c);
  });

  test('a circuit-switched packet is a header, nine words and the CRC, high half first', () => {
    const data = [1, 2, 3, 4, 5, 6, 7, 8, 9];
    expect(hex(encodeParcPacket({ route: 11, circuitSwitched: true, data }))).toBe(
      'c00b 0001 0002 0003 0004 0005 0006 0007 0008 0009 5604 31b4',
    );
  });

  test('any one, two or three bad bits are caught', () => {
    const bits = fc.uniqueArray(fc.nat(191), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(bits, (flips) => {
        const words = packet(5, 77);
        for (const bit of flips) words[bit >> 4] ^= 1 << (bit & 15);
        expect(hasGoodCheck(words)).toBe(false);
      }),
    );
  });

  test.each([
    [2, 9, false],
    [1, 10, false],
    [0, 11, true],
  ])('%i check words leave %i for data', (checkWords, room, passesDamaged) => {
    const encode = (length) =>
      encodeParcPacket({ route: 1, data: Array(length).fill(7) }, checkWords);
    expect(() => encode(room + 1)).toThrow(`holds ${room} words`);
    const words = encode(room);
    expect(hasGoodCheck(words, checkWords)).toBe(true);
    words[room] ^= 1;
    expect(hasGoodCheck(words, checkWords)).toBe(passesDamaged);
  });
});

describe('routing', () => {
  test.each([
    ['10 takes the lowest two bits', 0x10, 0b0110, 1, [0, 0, 0, 0], 2],
    ['03 takes any two, in any order', 0x03, 0b1000, 2, [0, 0, 0, 0], 1],
    ['E in the high nibble is bit 14', 0xe0, 0x4001, 0, [0, 0, 0, 0], 3],
    ['FF keeps the port number', 0xff, 0x8000, 1, [0, 0, 0, 0], 1],
    ['F0 makes two 2×2 switches', 0xf0, 0b01, 2, [0, 0, 0, 0], 3],
    ['0E takes the shorter queue of its pair', 0x0e, 1, 0, [0, 0, 1, 2], 2],
    ['0E takes the odd port in a tie', 0x0e, 0, 0, [2, 2, 0, 0], 1],
  ])('RINF %s', (_, rinf, header, input, backlogs, output) => {
    const outputs = backlogs.map((backlog) => ({ backlog }));
    expect(selectOutput(rinf, header, input, outputs)).toBe(output);
  });

  test('an adaptive chip steers round a stalled output', () => {
    const { clock, send, sinks } = oneChip({ rinf: 0x1e });
    sinks[1].stalled = true;
    for (const mark of [1, 2, 3, 4]) send(0, packet(0, mark));
    clock.run();
    expect([sinks[0].marks, sinks[1].marks]).toEqual([[3, 4], [1]]);
  });

  test.each([4, 16, 64])('a butterfly of %i joins every pair', (nodes) => {
    const { clock, send, sinks } = butterfly(nodes);
    const ids = [...Array(nodes).keys()];
    for (const from of ids) for (const step of ids) send(from, packet((from + step) % nodes, from));
    clock.run();
    for (const [to, { packets }] of sinks.entries()) {
      const got = packets.map((words) => [words[0] & 0xff, words[1]]).sort((a, b) => a[1] - b[1]);
      expect(got).toEqual(ids.map((from) => [to, from]));
    }
  });

  test('64 nodes take 48 chips, which read the route from its top digit down', () => {
    const { stages } = butterfly(64);
    expect(stages.flat()).toHaveLength(48);
    expect(stages.map(([chip]) => chip.config.rinf)).toEqual([0x54, 0x32, 0x10]);
    expect(() => butterfly(8)).toThrow('power of 4');
  });
});

describe('scheduling', () => {
  test('packets that come together leave in the order 3, 2, 0, 1, and ahead of later ones', () => {
    const { clock, send, sinks } = oneChip();
    for (const from of [0, 1, 2, 3]) send(from, packet(2, from));
    send(3, packet(2, 9));
    clock.run();
    expect(sinks[2].marks).toEqual([3, 2, 0, 1, 9]);
    expect(sinks[2].timesNs).toEqual([100, 340, 580, 820, 1060]);
  });

  test('a stalled output holds up no other until it has all four buffers, and loses nothing', () => {
    const { chip, clock, send, sinks } = oneChip();
    sinks[0].stalled = true;
    [0, 0, 0, 0, 1, 0, 1].forEach((route, mark) => send(0, packet(route, mark)));
    clock.run();
    expect([sinks[0].marks, sinks[1].marks]).toEqual([[0], [4]]);
    sinks[0].stalled = false;
    chip.outputs[0].credit();
    clock.run();
    expect(sinks[0].marks).toEqual([0, 1, 2, 3, 5]);
    expect(sinks[1].marks).toEqual([4, 6]);
    expect(chip.hasError).toBe(false);
  });

  test("an output's state is sampled once in each packet time", () => {
    const { chip, clock, send, sinks } = oneChip();
    sinks[0].stalled = true;
    send(0, packet(0));
    send(0, packet(0));
    clock.run(2400);
    expect(chip.outputs[0].statistics).toEqual({ idle: 1, xmit: 1, wait: 8, csWait: 0 });
    chip.outputs[0].clearStatistics();
    clock.run(2880);
    expect(chip.outputs[0].statistics).toEqual({ idle: 0, xmit: 0, wait: 2, csWait: 0 });
  });
});

describe('errors', () => {
  const damaged = (route) => packet(route).fill(1, 5, 6);

  test('a bad CRC is counted in Gray code, and the packet travels on', () => {
    const { chip, clock, send, sinks } = oneChip();
    const readings = [1, 2, 3, 4].map(() => {
      send(1, damaged(3));
      clock.run();
      return chip.inputs[1].errors.read('crc');
    });
    expect(readings).toEqual([0b01, 0b11, 0b10, 0b10]);
    expect(sinks[3].packets).toEqual(Array(4).fill(damaged(3)));
  });

  test('a chip that generates CRCs hides the damage', () => {
    const { chip, clock, send, sinks } = oneChip({ generatesCrc: true });
    send(1, damaged(3));
    clock.run();
    expect([chip.hasError, hasGoodCheck(sinks[3].packets[0])]).toEqual([false, true]);
  });

  test('a fifth packet finds no room, and is discarded', () => {
    const { chip, clock, sinks } = oneChip();
    for (const mark of [1, 2, 3, 4, 5]) chip.inputs[2].receive(packet(0, mark));
    clock.run();
    expect([chip.inputs[2].errors.read('room'), sinks[0].marks]).toEqual([0b01, [1, 2, 3, 4]]);
  });

  test('a burst of bad idle words counts once', () => {
    const [input] = oneChip().chip.inputs;
    for (const word of [0x5555, 1, 2, 3, 0x2aaa, 4]) input.receiveIdle(word);
    expect(input.errors.read('idle')).toBe(0b11);
  });

  test('a passive chip stops itself and its senders until its errors are cleared', () => {
    const { chip, clock, send, senders, sinks } = oneChip({ passiveOnError: true });
    send(0, damaged(1));
    send(2, packet(3, 8));
    clock.run();
    expect([sinks[1].marks, senders[2].backlog]).toEqual([[], 1]);
    chip.clearErrors();
    clock.run();
    expect([sinks[1].marks, sinks[3].marks]).toEqual([[0], [8]]);
  });
});

describe('circuit-switched packets', () => {
  test('among 16 nodes, the first stage acknowledges as it starts to send', () => {
    const { stages, clock, send, senders, sinks, acknowledged } = butterfly(16);
    send(6, packet(11, 1, true));
    clock.run();
    const busy = stages.map((chips) =>
      chips.flatMap(({ outputs }, chip) =>
        outputs.flatMap(({ statistics }, port) => (statistics.xmit ? { chip, port } : [])),
      ),
    );
    expect(busy).toEqual([[{ chip: 2, port: 2 }], [{ chip: 2, port: 3 }]]);
    expect(stages[0][2].inputs[1].sender).toBe(senders[6]);
    expect(stages[1][2].inputs[2].sender).toBe(stages[0][2].outputs[2]);
    expect(acknowledged).toEqual([{ from: 6, timeNs: 100 + 15 }]);
    expect(sinks[11].timesNs).toEqual([200]);
  });

  test('a normal packet follows an unacknowledged one, but a second waits with all behind it', () => {
    const timing = { ...PARC_TIMING, acknowledgeNs: 5000 };
    const { stages, clock, send, sinks, acknowledged } = butterfly(64, { timing });
    // Nodes 0, 16 and 32 share a chip in the first stage.
    send(0, packet(5, 1, true));
    send(0, packet(5, 2));
    clock.run(1000);
    send(16, packet(5, 3, true));
    clock.run(1500);
    send(32, packet(5, 4));
    clock.run(5000);
    expect(sinks[5].marks).toEqual([1, 2]);
    expect(stages[0][0].outputs[0].statistics.csWait).toBe(16);
    clock.run();
    expect(sinks[5].marks).toEqual([1, 2, 3, 4]);
    expect(acknowledged).toEqual([
      { from: 0, timeNs: 200 + 2 * 5000 },
      { from: 16, timeNs: 5200 + 100 + 2 * 5000 },
    ]);
  });
});
