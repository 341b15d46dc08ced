import { HIGH, NORMAL, packetBytesOf, priorityOf, sealPacket, uprouteOf } from '@floe/fabric';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { unwrap } from './envelope.ts';
import { Transport } from './transport.ts';

/** Two transports joined by a wire whose parcels a test can drop, copy, damage and reorder. */
function pair() {
  let timers = [];
  let ticks = 0;
  const silences = [];
  const inFlight = [];
  const got = [[], []];
  const ends = [0, 1].map((node) => {
    const deliver = ({ message }) => got[node].push(message);
    const timer = { tickMs: 1, nowMs: () => ticks, after: (_ms, action) => timers.push(action) };
    const reach = {
      paths: () => 2,
      patienceMs: 1000,
      silent: (peer) => silences.push([peer, ticks]),
    };
    return new Transport({ node, nodes: 2, buffers: 3, deliver, timer, reach });
  });
  ends.forEach((end, node) =>
    end.attach({
      ready: () => true,
      returnCredit: () => {},
      send: (parcel) => inFlight.push({ to: 1 - node, parcel }),
    }),
  );
  const tick = () => {
    ticks++;
    const due = timers;
    timers = [];
    for (const action of due) action();
  };
  const take = (index = 0) => {
    const [flight] = inFlight.splice(index, 1);
    ends[1 - flight.to].receiveCredits(1);
    return flight;
  };
  const pass = ({ to, parcel }) => ends[to].receive(parcel);
  const flush = () => {
    while (inFlight.length > 0) pass(take());
  };
  const settle = () => {
    for (flush(); timers.length > 0; flush()) tick();
  };
  const send = (source, bytes, options) => {
    const fields = {
      queue: 0,
      priority: NORMAL,
      orderingSet: 0,
      ordered: true,
      droppable: false,
      requester: source,
      ...options,
    };
    const message = { source, destination: 1 - source, bytes, ...fields };
    ends[source].send(message, 0);
    return message;
  };
  return { ends, got, silences, inFlight, tick, take, pass, flush, settle, send };
}

const pattern = (length, salt = 0) => Buffer.from(Array.from({ length }, (_, i) => i * 7 + salt));

test.each([
  [0, 1],
  [88, 1],
  [89, 2],
  [4096, 47],
  [100_000, 1137],
])('a message of %i bytes travels as %i packets', (bytes, packets) => {
  const { ends, got, send, settle } = pair();
  const message = send(0, pattern(bytes));
  settle();
  expect(got[1]).toEqual([message]);
  expect(ends[0].counters).toMatchObject({ packets, retransmits: 0, probes: 0 });
});

test('a slow path draws probes but no retransmission', () => {
  const { ends, got, send, tick, settle } = pair();
  send(0, pattern(8));
  for (let count = 0; count < 200; count++) tick();
  settle();
  expect(got[1]).toHaveLength(1);
  expect(ends[0].counters.probes).toBeGreaterThan(0);
  expect(ends[0].counters.retransmits).toBe(0);
});

test('a gap is repaired without a time-out, by sending the lost packet alone', () => {
  const { ends, got, send, take, flush } = pair();
  const message = send(0, pattern(1000));
  take();
  flush();
  expect(got[1]).toEqual([message]);
  expect(ends[0].counters).toMatchObject({ retransmits: 1, probes: 0 });
});

test('losses further apart than one report can tell are all repaired, each once', () => {
  const { ends, got, inFlight, send, take, pass, settle } = pair();
  send(0, Buffer.alloc(88 * 2000));
  for (let count = 0; count < 2000 && inFlight.length > 0; count++) {
    // Reports are held back, so that the first gap stays open.
    const flight = take(inFlight.findIndex(({ to }) => to === 1));
    if (count % 700 !== 0) pass(flight);
  }
  settle();
  expect(got[1]).toHaveLength(1);
  expect(ends[0].counters.retransmits).toBe(3);
});

test('a lost last packet is found by a probe', () => {
  const { ends, got, send, take, settle } = pair();
  send(0, pattern(8));
  take();
  settle();
  expect(got[1]).toHaveLength(1);
  expect(ends[0].counters.retransmits).toBe(1);
  expect(ends[0].counters.probes).toBeGreaterThan(0);
});

test.each([
  [true, [NORMAL, HIGH]],
  [false, [HIGH, NORMAL]],
])(
  'with ordered=%s, a reply that overtakes a request is delivered in the order %j',
  (ordered, order) => {
    const { got, send, take, pass } = pair();
    send(0, pattern(8), { ordered, priority: NORMAL });
    send(0, pattern(8), { ordered, priority: HIGH });
    pass(take(1));
    pass(take());
    expect(got[1].map((message) => message.priority)).toEqual(order);
  },
);

test("damage that Arctic's CRC-16 misses is caught by the envelope", () => {
  const { ends, got, send, take, pass, settle } = pair();
  const message = send(0, pattern(40));
  const flight = take();
  flight.parcel[10] ^= 0x55;
  const header = { priority: NORMAL, uproute: 1, destination: 1, partition: 0 };
  sealPacket(flight.parcel, packetBytesOf(flight.parcel), header);
  pass(flight);
  expect(ends[1].counters.discards).toBe(1);
  settle();
  expect(got[1]).toEqual([message]);
});

test('a source moves off a dead up-route, and the answers follow it', () => {
  const { ends, got, inFlight, send, take, pass, tick } = pair();
  send(0, pattern(500));
  for (let count = 0; count < 100; count++) {
    for (tick(); inFlight.length > 0;) {
      const flight = take();
      if (uprouteOf(flight.parcel) !== 1) pass(flight);
    }
  }
  expect(got[1]).toHaveLength(1);
  expect(ends[0].counters).toMatchObject({ reroutes: 1, retransmits: 6 });
});

test('a stuck request draws no high-priority traffic, which could keep it stuck', () => {
  const { inFlight, send, take, tick } = pair();
  const priorities = new Set();
  send(0, pattern(8));
  for (let count = 0; count < 500; count++) {
    for (tick(); inFlight.length > 0;) priorities.add(priorityOf(take().parcel));
  }
  expect([...priorities]).toEqual([NORMAL]);
});

test('a long silence is reported, and what waits for a dead link stays bounded', () => {
  const { ends, got, silences, send, tick, settle } = pair();
  send(0, pattern(8));
  for (let count = 0; count < 20_000; count++) tick();
  expect(silences[0]).toEqual([1, 1000]);
  expect(ends[0].output.backlog(NORMAL) + ends[0].output.backlog(HIGH)).toBeLessThan(3);
  settle();
  expect(got[1]).toHaveLength(1);
});

test('a destination that does not exist is refused', () => {
  expect(() => pair().send(0, pattern(8), { destination: 2 })).toThrow('there is no node 2');
});

test('counters carry on past 32 bits', () => {
  expect(unwrap(3, 2 ** 32 - 2)).toBe(2 ** 32 + 3);
  expect(unwrap(2 ** 32 - 1, 2 ** 32 + 5)).toBe(2 ** 32 - 1);
});

describe('whatever the link does', () => {
  const step = fc.oneof(
    fc.record({
      act: fc.constant('send'),
      source: fc.nat(1),
      bytes: fc.nat(400),
      priority: fc.constantFrom(NORMAL, HIGH),
      ordered: fc.boolean(),
    }),
    {
      weight: 4,
      arbitrary: fc.record({
        act: fc.constantFrom('pass', 'pass', 'drop', 'copy', 'damage', 'tick'),
        pick: fc.nat(),
      }),
    },
  );

  test('each message arrives once and intact, and ordered ones in order', () => {
    const property = fc.property(fc.array(step, { minLength: 50, maxLength: 300 }), (steps) => {
      const { got, inFlight, tick, take, pass, settle, send } = pair();
      const sent = [[], []];
      for (const [index, { act, pick, source, bytes, ...options }] of steps.entries()) {
        if (act === 'send') sent[1 - source].push(send(source, pattern(bytes, index), options));
        else if (act === 'tick') tick();
        else if (inFlight.length > 0) {
          const flight = take(pick % inFlight.length);
          if (act === 'damage') flight.parcel[pick % flight.parcel.length] ^= 1 << (pick % 8);
          if (act === 'copy') pass(flight);
          if (act !== 'drop') pass(flight);
        }
      }
      settle();
      const streams = (messages) => [
        messages.filter((message) => message.ordered),
        messages.filter((message) => !message.ordered && message.priority === NORMAL),
        messages.filter((message) => !message.ordered && message.priority === HIGH),
      ];
      expect(got.map(streams)).toEqual(sent.map(streams));
    });
    fc.assert(property, { seed: 1 });
  });
});
