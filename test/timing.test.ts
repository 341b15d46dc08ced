import { expect, test } from 'vitest';
import { passing, program } from './floe.ts';

const withoutHost = ({ totals, time, output, traceHash }) => ({
  totals,
  output,
  traceHash,
  ns: time.modelledNs,
});

test('under sim, the seed decides the whole run', async () => {
  const run = async (seed) =>
    withoutHost(
      await passing(
        [program('consistency.ts')],
        `--engine sim --nodes 3 --seed ${seed} -- --rounds 3`,
      ),
    );
  const first = await run(1);
  expect(await run(1)).toEqual(first);
  expect((await run(2)).traceHash).not.toBe(first.traceHash);
});

test("under sim, the seed decides a program's clocks and random numbers", async () => {
  const run = async (seed) =>
    (await passing([program('talk.ts')], `--engine sim --nodes 2 --seed ${seed}`)).output;
  const first = await run(1);
  expect(await run(1)).toEqual(first);
  expect((await run(2)).random).not.toBe(first.random);
});

test('the engines agree on modelled time when the machine is lightly loaded', async () => {
  const run = async (engine) =>
    (await passing(`fft --nodes 2 --engine ${engine} -- --points 16384`)).time.modelledNs;
  expect(Math.abs((await run('cluster')) / (await run('sim')) - 1)).toBeLessThan(0.2);
});

test.each(['cluster', 'sim'])('under %s, a miss costs the sum of its steps', async (engine) => {
  const costs = {
    capture: 1000,
    handler: 100,
    send: 10_000,
    receive: 20_000,
    network: 300_000,
    byte: 0,
  };
  const flags = Object.entries(costs).map(([name, ns]) => `--cost ${name}=${ns}`);
  const { nodes } = await passing(
    [program('regions.ts')],
    `--nodes 2 --engine ${engine} --cost cycle=0`,
    ...flags,
  );
  // Wherever the home is, each of n0's four misses crosses the network twice and runs at least
  // four handlers in turn. An acknowledgement can put one more in their way.
  const miss = costs.capture + 4 * costs.handler + 2 * (costs.send + costs.network + costs.receive);
  expect(nodes[0].modelledNs).toBeGreaterThanOrEqual(4 * miss);
  expect(nodes[0].modelledNs).toBeLessThanOrEqual(4 * (miss + costs.handler));
});

test.each(['cycle=0', 'network=1e9'])(
  'under sim, a spin still ends with --cost %s',
  async (cost) => {
    const { output } = await passing(
      [program('consistency.ts')],
      '--engine sim --nodes 2 --cost',
      cost,
      cost === 'cycle=0' ? [] : '--cost hit=1e6',
      '-- --rounds 2',
    );
    expect(output.total).toBe(4);
  },
);
