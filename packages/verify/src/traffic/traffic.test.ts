import { Random } from '@floe/machine';
import { describe, expect, test } from 'vitest';
import { patterns } from './patterns.ts';
import { Census, fellBehind } from './saturation.ts';
import { sweep } from './sweep.ts';

const arctic = { network: 'arctic', nodes: 4, buffers: 3, packetSize: 96 };
const parc = { network: 'parc', nodes: 16, buffers: 4, packetSize: 24 };
const load = (settings, watcher) =>
  sweep({ pattern: 'uniform', warmUp: 100, window: 600, seed: 1, ...settings }, watcher);

test.each([
  ['transpose', 9, [0, 3, 6, 1, 4, 7, 2, 5, 8]],
  ['bit-reversal', 8, [0, 4, 2, 6, 1, 5, 3, 7]],
])('%s pairs off %i nodes', (name, nodes, expected) => {
  const destinationOf = patterns[name].destinations({ nodes });
  expect(expected.map((_, source) => destinationOf(source, new Random()))).toEqual(expected);
});

describe('latency', () => {
  test('in an empty butterfly, it is a hop for each stage and one packet time', async () => {
    const [point] = (await load({ ...parc, loads: [0.01] })).points;
    expect(point.latencyNs.p50).toBeCloseTo(2 * 100 + 240);
  });

  test("with no contention, the source's queue adds the wait of an M/D/1 queue", async () => {
    const costs = { network: 400, hop: 0, byte: 10 };
    const settings = { ...arctic, costs, pattern: 'transpose', loads: [0.5], window: 10_000 };
    const [point] = (await load(settings)).points;
    const waitedPackets = (point.latencyNs.mean - (400 + (96 - 16) * 10)) / 960;
    expect(waitedPackets).toBeCloseTo(0.5 / (2 * (1 - 0.5)), 1);
    expect(point).toMatchObject({ accepted: expect.closeTo(0.5, 1), errors: 0 });
  });

  test('a load too light to make a packet has none', async () => {
    const { points } = await load({ ...arctic, loads: [1e-12] });
    expect(points).toMatchObject([{ packets: 0, latencyNs: null, saturated: false }]);
  });
});

describe('saturation', () => {
  test('a butterfly carries a quarter of a bit reversal, whose flows share links in fours', async () => {
    const settings = { ...parc, nodes: 64, pattern: 'bit-reversal', loads: [0.2, 0.3, 0.9] };
    const { points, saturatedFrom } = await load({ ...settings, window: 300 });
    expect(saturatedFrom).toBe(0.3);
    expect(points[2]).toMatchObject({ accepted: expect.closeTo(0.25, 2), latencyNs: null });
  });

  test("a hot spot limits every node to its share of the hot node's link", async () => {
    const settings = { ...arctic, nodes: 8, pattern: 'hot-spot', hotShare: 0.5 };
    const { points, saturatedFrom } = await load({ ...settings, loads: [0.15, 0.3] });
    expect(saturatedFrom).toBe(0.3);
    expect(Math.abs(points[1].accepted - 1 / (8 * 0.5 + 0.5))).toBeLessThan(0.02);
  });

  test('one node that falls behind is noticed in a total that hides it', () => {
    const [made, delivered] = [new Census(64), new Census(64)];
    for (let packet = 0; packet < 64_000; packet++) {
      const [source, destination] = [packet % 64, Math.floor(packet / 1000)];
      made.count(source, destination);
      if (packet >= 200) delivered.count(source, destination);
    }
    expect([fellBehind(made, delivered, 0), fellBehind(made, made, 0)]).toEqual([true, false]);
  });

  test('a network that is still filling is not taken for a saturated one', async () => {
    const costs = { network: 60_000, hop: 0, byte: 10 };
    const settings = { ...arctic, costs, buffers: 256, warmUp: 0, window: 700, loads: [0.7] };
    expect((await load(settings)).saturatedFrom).toBe(null);
  });

  test('circuit-switched packets cost a butterfly throughput', async () => {
    const accepted = async (circuitSwitched) =>
      (await load({ ...parc, nodes: 64, circuitSwitched, loads: [1], window: 100 })).points[0]
        .accepted;
    expect(await accepted(1)).toBeLessThan(0.8 * (await accepted(0)));
  });
});

test('a figure depends on the seed, and not on the other loads in the list', async () => {
  const last = async (settings) => (await load({ ...arctic, nodes: 5, ...settings })).points.at(-1);
  const alone = await last({ loads: [0.3] });
  expect(await last({ loads: [0.1, 0.3] })).toEqual(alone);
  expect(await last({ loads: [0.3], seed: 2 })).not.toEqual(alone);
});

test('a sweep stops when it is told to', async () => {
  const endless = { ...arctic, loads: [1e-3, 1], window: 2_000_000 };
  await expect(load(endless, { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
});
