import { describe, expect, test } from 'vitest';
import { basic, express, range, testbed } from '../../test/testbed.ts';
import { idOf } from '../names.ts';
import { unitsFor } from './formats.ts';
import { Ring, RING_UNITS } from './ring.ts';
import { TAG_ON_AREA_BYTES } from './transmit-queue.ts';

/** Posts what each sender has left for as long as there is room, and lets a little time pass. */
function feed(machine, senders) {
  for (const sender of senders) {
    const { node, queue, to, count, words = (index) => [index, 0] } = sender;
    sender.sent ??= 0;
    while (sender.sent < count && machine.post(node, queue, to, words(sender.sent))) sender.sent++;
  }
  machine.run(10_000);
}

describe('a Basic ring', () => {
  test.each([
    [6, 1],
    [7, 2],
    [14, 2],
    [15, 3],
    [22, 3],
  ])('gives %i words %i lines', (words, lines) => {
    expect(unitsFor('basic', new Uint8Array(4 * words))).toBe(lines);
  });

  test.each([0, 23])('refuses %i words, and goes on working', (words) => {
    const machine = testbed(2);
    expect(() => machine.post(0, basic(0), 1, range(words))).toThrow(
      `1 to 22 words in all, not ${words}`,
    );
    machine.post(0, basic(0), 1, [5]);
    machine.run();
    expect(machine.drain(1, basic(0))).toEqual([[0, 5]]);
  });

  test('starts again from its base when the largest message would not fit at its end', () => {
    const ring = new Ring(3);
    const pointers = range(200).map((index) => {
      ring.push(index, 2);
      expect(ring.shift()).toBe(index);
      return ring.producer;
    });
    expect(Math.max(...pointers)).toBe(RING_UNITS - 4);
    expect(pointers.filter((pointer) => pointer === 0)).toHaveLength(3);
  });

  test.each([false, true])(
    'carries 10,000 messages intact and in order, with Reclaim %s',
    (reclaim) => {
      const machine = testbed(2);
      machine.nius[0].queues.open(basic(0)).outbox.reclaim = reclaim;
      machine.nius[1].queues.open(basic(0)).inbox.reclaim = reclaim;
      const words = (index) => range(1 + (index % 22)).map((at) => index * 31 + at);
      const senders = [{ node: 0, queue: basic(0), to: 1, count: 10_000, words }];
      const got = [];
      while (got.length < 10_000) {
        feed(machine, senders);
        got.push(...machine.drain(1, basic(0)));
      }
      expect(got.map(String)).toEqual(range(10_000).map((index) => String([0, ...words(index)])));
    },
  );

  test('with Reclaim waits for the NIU to pull each line out of the cache', () => {
    const arrivalNs = (reclaim) => {
      const machine = testbed(2);
      machine.nius[0].queues.open(basic(0)).outbox.reclaim = reclaim;
      machine.post(0, basic(0), 1, range(22));
      machine.run();
      return machine.nius[1].queues.open(basic(0)).inbox.head.arrivalNs;
    };
    expect((arrivalNs(true) - arrivalNs(false)) * 0.14).toBeCloseTo(3 * 20);
  });

  test('tells its writer that it is full', () => {
    const machine = testbed(2);
    const taken = range(200).filter((index) => machine.post(0, express(0), 1, [index, 0]));
    expect(taken).toEqual(range(RING_UNITS - 1));
  });
});

describe('OnePoll', () => {
  const inOrder = [2, 3, 0, 1].flatMap((number) => [express(number), basic(number)]);
  const all = inOrder.toReversed();
  const loaded = () => {
    const machine = testbed(2);
    for (const queue of all) machine.post(0, queue, 1, [-1, 31]);
    machine.run();
    return machine;
  };

  test('answers for high priority first, then the first group, then Express', () => {
    const machine = loaded();
    const answers = inOrder.map(() => {
      const { name } = machine.nius[1].queues.poll(all);
      expect(machine.drain(1, name)).toEqual([[0, -1, 31]]);
      return name;
    });
    expect(answers).toEqual(inOrder);
    expect(machine.nius[1].queues.poll(all)).toBeUndefined();
  });

  test('leaves alone the queues that are not in its mask', () => {
    const machine = loaded();
    expect(machine.nius[1].queues.poll([basic(1), basic(0)]).name).toEqual(basic(0));
    expect(all.map((name) => machine.nius[1].queues.open(name).inbox.unread)).toEqual(
      all.map(() => 1),
    );
  });
});

describe('TagOn', () => {
  const multicast = (queue) => {
    const machine = testbed(9);
    machine.nius[0].queues.open(queue).outbox.tagOnArea.set(range(80), 160);
    for (let node = 1; node <= 8; node++)
      machine.post(0, queue, node, [node, 3], { tagOn: { offset: 160, bytes: 80 } });
    machine.run();
    expect(machine.nius[0].transport.counters.packets).toBe(8);
    return machine;
  };

  test("is written once for eight nodes, and arrives apart from an Express message's header", () => {
    const machine = multicast(express(0));
    for (let node = 1; node <= 8; node++) {
      expect(machine.drain(node, express(0))).toEqual([[0, node, 3]]);
      expect([...machine.nius[node].queues.open(express(0)).inbox.takeTagOn(0)]).toEqual(range(80));
    }
  });

  test('arrives as part of a Basic message', () => {
    const { bytes } = multicast(basic(0)).nius[5].queues.open(basic(0)).inbox.head;
    expect([...bytes]).toEqual([5, 0, 0, 0, 3, 0, 0, 0, ...range(80)]);
  });
});

describe('protection', () => {
  const physical = { node: 1, queue: idOf(express(0)), droppable: false };

  test.each([
    ['an invalid destination', 2, {}, 'it has no destination 2'],
    ['a physical address', physical, {}, 'it may not use physical addresses'],
    [
      'TagOn data out of bounds',
      1,
      { tagOn: { offset: TAG_ON_AREA_BYTES - 4, bytes: 8 } },
      'out of bounds',
    ],
  ])('against %s shuts down that queue alone, and sends nothing', (_name, to, more, error) => {
    const machine = testbed(2);
    expect(() => machine.post(0, express(0), to, [1, 0], more)).toThrow(error);
    expect(machine.nius[0].queues.open(express(0)).outbox.error).toContain(error);
    expect(() => machine.post(0, express(0), 1, [2, 0])).toThrow('express queue 0 is shut down');
    machine.post(0, express(1), 1, [3, 0]);
    machine.run();
    expect(machine.nius[0].transport.counters.packets).toBe(1);
    expect(machine.drain(1, express(1))).toEqual([[0, 3, 0]]);
  });

  test('lets a privileged queue give physical addresses', () => {
    const machine = testbed(2);
    machine.nius[0].queues.open(express(1)).outbox.privileged = true;
    machine.post(0, express(1), physical, [4, 0]);
    machine.run();
    expect(machine.drain(1, express(0))).toEqual([[0, 4, 0]]);
  });
});

describe('residency', () => {
  test('64 queues lose, repeat and reorder nothing while they are swapped in and out', () => {
    const machine = testbed(2);
    const senders = range(64).map((number) => ({
      node: 0,
      queue: basic(number),
      to: 1,
      count: 150,
    }));
    const got = senders.map(() => []);
    for (let step = 0; got.some(({ length }) => length < 150); step++) {
      feed(machine, senders);
      machine.run(200_000);
      for (const node of [0, 1])
        machine.nius[node].queues.makeResident(
          basic((step * (5 + 2 * node)) % 64),
          machine.events.nowNs,
        );
      for (const number of range(64).filter((number) => (number + step) % 8 === 0))
        got[number].push(...machine.drain(1, basic(number)).map(([, index]) => index));
    }
    expect(got).toEqual(senders.map(() => range(150)));
    const resident = range(64).filter(
      (number) => machine.nius[1].queues.open(basic(number)).inbox.resident,
    );
    expect(resident).toHaveLength(4);
    expect(machine.nius[1].counters.diverted).toBeLessThan(64 * 150);
  });

  test('traffic that fits in resident queues never wakes a service processor', () => {
    const machine = testbed(2);
    feed(machine, [{ node: 0, queue: basic(1), to: 1, count: 100 }]);
    machine.run();
    expect(machine.drain(1, basic(1))).toHaveLength(100);
    expect(machine.nius.map(({ serviceProcessor }) => serviceProcessor.timeFor(0))).toEqual([0, 0]);
  });
});

describe('flow control', () => {
  test('holds seven senders off a stopped receiver, and lets their other traffic through', () => {
    const machine = testbed(8, { buffers: 3 });
    const [receiver] = machine.nius;
    const { inbox } = receiver.queues.open(express(0));
    const senders = range(7).map((index) => ({
      node: index + 1,
      queue: express(0),
      to: 0,
      count: 18,
    }));
    feed(machine, senders);
    machine.run();
    expect([inbox.unread, receiver.transmitUnit.messages]).toEqual([126, 0]);

    for (const sender of senders) sender.count = 1000;
    for (let step = 0; step < 500; step++) feed(machine, senders);
    expect([receiver.counters.throttles, receiver.transmitUnit.messages]).toEqual([1, 7]);
    expect(inbox.peakDiverted).toBeLessThan(2 * RING_UNITS);
    expect(Math.max(...senders.map(({ sent }) => sent))).toBeLessThan(300);
    machine.post(1, basic(0), 0, [42]);
    machine.run();
    expect(machine.drain(0, basic(0))).toEqual([[1, 42]]);

    const got = [];
    while (got.length < 7000) {
      got.push(...machine.drain(0, express(0)));
      feed(machine, senders);
    }
    for (const { node } of senders)
      expect(got.filter(([source]) => source === node).map(([, index]) => index)).toEqual(
        range(1000),
      );
  });

  test('stops only one destination of a queue, until too much has collected for it', () => {
    const machine = testbed(3);
    const flood = { node: 1, queue: express(0), to: 0, count: 130 };
    for (const count of [130, 130, 160]) {
      feed(machine, [Object.assign(flood, { count })]);
      machine.run();
    }
    machine.post(1, express(0), 2, [7, 0]);
    machine.run();
    expect(machine.nius[0].queues.open(express(0)).inbox.unread).toBe(130);
    expect(machine.drain(2, express(0))).toEqual([[1, 7, 0]]);
  });

  test('drops what the table marks as droppable, when the queue is full', () => {
    const machine = testbed(2);
    machine.nius[0].queues.open(express(0)).outbox.table = [
      { node: 1, queue: idOf(express(0)), droppable: true },
    ];
    const senders = [{ node: 0, queue: express(0), to: 0, count: 200 }];
    for (let step = 0; step < 20; step++) feed(machine, senders);
    expect(machine.nius[1].counters).toMatchObject({ dropped: 73, diverted: 0, throttles: 0 });
    expect(machine.drain(1, express(0)).map(([, index]) => index)).toEqual(range(127));
  });
});

describe('priority and order', () => {
  test('high priority gets through while normal is blocked from end to end', () => {
    const machine = testbed(8, { buffers: 3 });
    machine.nius[7].queues.open(express(0)).inbox.overflows = false;
    const senders = [{ node: 0, queue: express(0), to: 7, count: 1000 }];
    for (let step = 0; step < 100; step++) feed(machine, senders);
    expect(machine.nius[0].queues.open(express(0)).outbox.length).toBe(RING_UNITS - 1);

    machine.post(0, express(1), 7, [1, 0]);
    machine.post(0, express(2), 7, [2, 0]);
    machine.run();
    expect([machine.drain(7, express(1)), machine.drain(7, express(2))]).toEqual([[], [[0, 2, 0]]]);

    const got = [];
    while (got.length < 1000) {
      got.push(...machine.drain(7, express(0)).map(([, index]) => index));
      feed(machine, senders);
    }
    expect(got).toEqual(range(1000));
    expect(machine.drain(7, express(1))).toEqual([[0, 1, 0]]);
  });

  test('one ordering set stays in order, while another can overtake it', () => {
    const machine = testbed(8);
    const toOneQueue = range(8).map((node) => ({
      node,
      queue: idOf(express(0)),
      droppable: false,
    }));
    machine.nius[0].queues.open(express(1)).outbox.table = toOneQueue;
    // The two queues' sets take the two ways up from n0's switch.
    const { output } = machine.chips['r0.0'].ports[2];
    output.setBlocked(true);
    for (const index of range(3))
      for (const number of [0, 1]) machine.post(0, express(number), 7, [index, number]);
    machine.run(20_000);
    output.setBlocked(false);
    machine.run();
    expect(machine.drain(7, express(0)).map(([, index, number]) => `${number}.${index}`)).toEqual([
      '1.0',
      '1.1',
      '1.2',
      '0.0',
      '0.1',
      '0.2',
    ]);
  });
});

test('firmware that is registered for a queue runs on the service processor, one message at a time', () => {
  const machine = testbed(3);
  const times = [];
  machine.nius[0].serviceProcessor.register(20, (message, nowNs) => times.push(nowNs));
  for (const node of [1, 2]) {
    machine.nius[node].queues.open(express(0)).outbox.table = [
      { node: 0, queue: 20, droppable: false },
    ];
    machine.post(node, express(0), 0, [node, 0]);
  }
  machine.run();
  expect((times[1] - times[0]) * 0.14).toBeCloseTo(143.5);
  expect(() => machine.nius[0].serviceProcessor.register(20, () => {})).toThrow(
    'already has firmware',
  );
});
