import { encodePacket, ENVELOPE_BYTES, fatTree, HIGH, Output } from '@floe/fabric';
import { expect, test } from 'vitest';
import { PacketFaults } from './packet-faults.ts';

const BUFFERS = 3;

/** Sends numbered packets back to back over a faulty link, on a clock that jumps from timer to timer. */
function send(count, ...faults) {
  const timers = [];
  let nowMs = 0;
  const timer = {
    tickMs: 1,
    nowMs: () => nowMs,
    after: (ms, action) => timers.push({ atMs: nowMs + ms, action }),
  };
  const arrivals = [];
  const sink = {
    attach(wire) {
      sink.receive = (parcel) => {
        arrivals.push({ number: (parcel[6] << 8) | parcel[7], atMs: nowMs });
        wire.returnCredit();
      };
    },
  };
  const injector = new PacketFaults({
    faults,
    topology: fatTree(2),
    seed: 1,
    buffers: BUFFERS,
    timer,
  });
  injector.active = faults.map(() => true);
  const [port] = injector.guard('n0', [sink]);
  const sender = new Output(BUFFERS);
  port.attach({ returnCredit: () => sender.addCredits(1) });
  sender.attach({ ready: () => true, send: (parcel) => port.receive(parcel) });

  for (let number = 0; number < count; number++) {
    const payload = Uint8Array.of(number >> 8, number, 0, 0, 0, 0, 0, 0);
    const packet = encodePacket({
      priority: HIGH,
      uproute: 0,
      destination: 0,
      partition: 0,
      payload,
    });
    sender.enqueue(Buffer.concat([packet, Buffer.alloc(ENVELOPE_BYTES)]));
  }
  while (timers.length > 0) {
    const next = timers.sort((a, b) => a.atMs - b.atMs).shift();
    nowMs = next.atMs;
    next.action();
  }
  expect(sender.credits).toBe(BUFFERS);
  return { arrivals, numbers: arrivals.map(({ number }) => number), struck: injector.struck };
}

const inOrder = (numbers) => numbers.toSorted((a, b) => a - b);

test('a delay is added to each of a thousand packets, and not summed over them', () => {
  const { arrivals } = send(1000, { kind: 'delay', byMs: 10 });
  expect(arrivals).toEqual(Array.from({ length: 1000 }, (_, number) => ({ number, atMs: 10 })));
});

test('jitter keeps the order', () => {
  const { arrivals, numbers } = send(100, { kind: 'delay', byMs: 10, jitterMs: 5 });
  expect(numbers).toEqual(inOrder(numbers));
  expect(new Set(arrivals.map(({ atMs }) => atMs)).size).toBeGreaterThan(1);
  expect(arrivals.at(-1).atMs).toBeLessThanOrEqual(15);
});

test.each([
  ['drop', -1],
  ['duplicate', 1],
  ['reorder', 0],
])('%s strikes at its rate, and every credit still returns', (kind, change) => {
  const { numbers, struck } = send(2000, { kind, rate: 0.1 });
  expect(struck[0] / 2000).toBeCloseTo(0.1, 1);
  expect(numbers).toHaveLength(2000 + change * struck[0]);
  expect(String(numbers) === String(inOrder(numbers))).toBe(kind !== 'reorder');
});

test('a fault on another link leaves this one alone', () => {
  expect(send(10, { kind: 'drop', rate: 1, link: 'n1-r0.0' }).numbers).toHaveLength(10);
});
