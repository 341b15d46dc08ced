import { MessageCodec } from '@floe/coherence';
import { HIGH } from '@floe/fabric';
import { SystemQueue } from '@floe/niu';
import { Random } from '@floe/processor';
import { expect, test } from 'vitest';
import { range, testbed } from '../../niu/test/testbed.ts';
import { OrderedBroadcast } from './sequencer.ts';

const codec = new MessageCodec({ Note: { role: 'request' } });

function bus(nodes, options) {
  const machine = testbed(nodes, options);
  const heard = range(nodes).map(() => []);
  const ends = machine.nius.map((niu, node) => {
    const end = new OrderedBroadcast(niu, codec);
    const handle = ({ bytes }) => heard[node].push(end.decode(bytes));
    niu.serviceProcessor.install(SystemQueue.Coherence, { accepts: () => true, handle });
    return end;
  });
  const send = (source, destination, block, data) =>
    ends[source].send({ kind: 'Note', source, destination, requester: source, block, data });
  return { ...machine, heard, send };
}

test("all nodes hear one order, which keeps each sender's, and only the destination gets data", () => {
  const random = new Random(1, 'delays');
  const { heard, send, run, nius } = bus(5, { delayNs: () => random.below(20_000) });
  for (const block of range(20))
    for (const source of range(5)) send(source, block % 5, block, new Uint8Array(200));
  run(1e8);

  const order = (messages) => messages.map(({ source, block }) => [source, block]);
  heard.forEach((messages, node) => {
    expect(order(messages)).toEqual(order(heard[0]));
    expect(messages.filter(({ source }) => source === node).map((m) => m.block)).toEqual(range(20));
    for (const { destination, data } of messages)
      expect(data?.length).toBe(destination === node ? 200 : undefined);
  });
  // A stall is diagnosed from these two sums.
  const sum = (count) => nius.reduce((total, niu) => total + count(niu), 0);
  expect(sum((niu) => niu.transmitUnit.messages)).toBe(4 * 20 + 4 * 100);
  expect(sum((niu) => niu.received)).toBe(4 * 20 + 4 * 100);
});

test('the sequencer waits for a listener that has stopped, and goes on when that does', () => {
  const { heard, send, run, nius } = bus(3, { buffers: 3 });
  nius[2].transport.withholdCredits(HIGH, true);
  for (const block of range(200)) {
    send(1, 1, block);
    run(5000);
  }
  expect(heard[0].length).toBeLessThan(50);
  nius[2].transport.withholdCredits(HIGH, false);
  run(5e7);
  expect(heard.map(({ length }) => length)).toEqual([200, 200, 200]);
});
