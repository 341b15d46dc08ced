import { expect, test } from 'vitest';
import { range, testbed } from '../../test/testbed.ts';
import { wireBytesFor } from '../message.ts';
import { SystemQueue } from '../names.ts';

const pattern = (bytes, salt = 0) =>
  Uint8Array.from(range(bytes), (at) => at * 7 + (at >> 8) + salt);
const place = (node, offset = 0, buffer = 0) => ({ node, buffer, offset });
const transfer = (from, to, bytes, method = 'hardware') => ({ from, to, bytes, method });

/** Holds back the data packets that reach a node, and returns them with a way to let each in. */
function intercept({ receiveUnit }) {
  const receive = receiveUnit.receive.bind(receiveUnit);
  const packets = [];
  receiveUnit.receive = (arrival) =>
    arrival.message.queue === SystemQueue.RemoteCommand ? packets.push(arrival) : receive(arrival);
  return { packets, receive };
}

test('4 KB travels as 64 packets of 88 bytes, in any order, and is acknowledged after the last', () => {
  const { nius, run } = testbed(2);
  const target = new Uint8Array(4096);
  nius[0].dma.pin(pattern(4096), 0);
  nius[1].dma.pin(target, 0);
  const { packets, receive } = intercept(nius[1]);
  nius[0].dma.start(transfer(place(0), place(1), 4096), 0);
  run();
  expect(packets.map(({ message }) => wireBytesFor(message.bytes.length))).toEqual(
    range(64).map(() => 88),
  );

  const sentBefore = nius[1].transmitUnit.messages;
  for (const index of range(64)) {
    expect([nius[0].dma.outstanding, nius[1].dma.buffers[0].arrivedBytes]).toEqual([1, 0]);
    receive(packets[(index * 27 + 5) % 64]);
    run(10_000);
  }
  expect(target).toEqual(pattern(4096));
  expect([nius[0].dma.outstanding, nius[1].transmitUnit.messages - sentBefore]).toEqual([0, 1]);
});

test('a ninth transfer waits for a channel', () => {
  const { nius, run } = testbed(10);
  const target = new Uint8Array(9 * 64);
  nius[9].dma.pin(target, 0);
  const { packets, receive } = intercept(nius[9]);
  for (const node of range(9)) {
    nius[node].dma.pin(pattern(64, node), 0);
    nius[node].dma.start(transfer(place(node), place(9, 64 * node), 64), 0);
  }
  run();
  expect(packets).toHaveLength(8);
  receive(packets.shift());
  run();
  expect(packets).toHaveLength(8);
  packets.forEach(receive);
  run();
  expect([...target]).toEqual(range(9).flatMap((node) => [...pattern(64, node)]));
});

test.each(['hardware', 'firmware-send', 'firmware'])(
  'a get by %s copies a tail of less than a line, and nothing beyond it',
  (method) => {
    const { nius, run } = testbed(2);
    const target = new Uint8Array(256);
    nius[0].dma.pin(target, 0);
    nius[1].dma.pin(pattern(256, 1), 0);
    nius[0].dma.start(transfer(place(1, 32), place(0, 64), 101, method), 0);
    run();
    const expected = new Uint8Array(256);
    expected.set(pattern(256, 1).subarray(32, 133), 64);
    expect(target).toEqual(expected);
    expect([nius[0].dma.outstanding, nius[0].dma.error]).toEqual([0, undefined]);
  },
);

test('a transfer waits until the other node has pinned its buffer', () => {
  const { nius, run } = testbed(2);
  nius[0].dma.pin(pattern(32), 0);
  nius[0].dma.start(transfer(place(0), place(1), 32), 0);
  run();
  expect(nius[1].undone()).toEqual(['a transfer waits for buffer 0 to be pinned']);
  const target = new Uint8Array(32);
  nius[1].dma.pin(target, 0);
  run();
  expect(target).toEqual(pattern(32));
});

test('a transfer that is misaligned or out of bounds moves nothing, and the next is unharmed', () => {
  const { nius, run } = testbed(2);
  const target = new Uint8Array(64);
  nius[0].dma.pin(pattern(128), 0);
  nius[1].dma.pin(target, 0);
  expect(() => nius[0].dma.start(transfer(place(0), place(1, 8), 32), 0)).toThrow(
    '32-byte line, and not at 8',
  );
  expect(() => nius[0].dma.start(transfer(place(0), place(2), 32), 0)).toThrow(
    'there is no node 2',
  );
  nius[0].dma.start(transfer(place(0), place(1), 65), 0);
  run();
  expect(nius[0].dma.error).toContain('runs past the end of a buffer of 64');
  expect(target).toEqual(new Uint8Array(64));
  nius[0].dma.start(transfer(place(0), place(1), 64), 0);
  run();
  expect(target).toEqual(pattern(64));
});
