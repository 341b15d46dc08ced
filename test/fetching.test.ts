import { expect, test } from 'vitest';
import { floeJson, passing, program, refusal } from './floe.ts';

const walk = (machine) => passing([program('walk.ts')], '--engine sim --seed 1', machine);

test('read-ahead fetches the same blocks in less time', async () => {
  const [plain, ahead] = [await walk('--nodes 2'), await walk('--nodes 2 --read-ahead 16')];
  for (const { output, nodes } of [plain, ahead])
    expect([output, nodes[0].readMisses]).toEqual([64, 64]);
  expect(ahead.time.modelledNs).toBeLessThan(0.75 * plain.time.modelledNs);
});

test.each(['sampled', 'exact'])('%s recency keeps a block that is in use', async (recency) => {
  const { nodes } = await walk(`--nodes 12 --am-size 8KiB --recency ${recency}`);
  expect(nodes[0].evictions).toBeGreaterThan(50);
  expect(nodes[0].readMisses).toBeLessThanOrEqual(64);
});

test('a preset gives sizes, which parameters override', async () => {
  const { result } = await floeJson(
    'run',
    'radix --preset VSR-COMA --engine sim --nodes 1 -- --keys 100',
  );
  expect(result.config.params).toMatchObject({ keys: 100, radix: 1024 });
  expect(await refusal('run counter --preset vsr-coma')).toMatch(/counter has none/);
});
