import { expect, test } from 'vitest';
import { floe, floeJson, refusal } from '../floe.ts';

test('the table gives latency up to saturation, and says where that begins', async () => {
  const { status, stdout } = await floe('traffic --network parc --nodes 4 --load 95%,0.1 --seed 1');
  expect(stdout).toMatch(
    /0\.1 +0\.\d+ +[\d.]+ +\d+ +340 +\d+\n +0\.95 +0\.8\d+ +[\d.]+ +saturated/,
  );
  expect(stdout).toContain('saturated from an offered load of 0.95, and keeps up at 0.1');
  expect(status).toBe(0);
});

test('the seed that a result reports gives the same result again', async () => {
  const words = '--nodes 6 --pattern HOT_SPOT --packet-size 32 --cost hop=50 --load 0.1';
  const { result } = await floeJson('traffic', words);
  expect(result).toMatchObject({
    schema: 1,
    verdict: 'pass',
    config: { network: 'arctic', pattern: 'hot-spot', buffers: 3, costs: { hop: 50 } },
    points: [{ offered: 0.1, saturated: false, errors: 0 }],
    saturatedFrom: null,
  });
  expect((await floeJson('traffic', `${words} --seed ${result.config.seed}`)).result).toEqual(
    result,
  );
});

test.each([
  ['--network parc --nodes 8', /parc needs a power of 4.*use 4, 16, 64 or 256/],
  ['--pattern transpose --nodes 8', /transpose needs a square.*use 4, 9, 16/],
  ['--load 0.5,1.5', /--load: "1.5" is not a fraction/],
  ['--load 0', /--load: a load must be above 0/],
  ['--buffers 1', /--buffers: "1" is not a whole number from 2 to 256/],
  ['--packet-size 18', /a multiple of 4 from 16 to 96/],
  ['--network parc --cost hop=5', /--cost: .*PaRC has its own timing/],
  ['--circuit-switched 0.5', /use --network parc/],
  ['--cost cycle=5', /no network cost "cycle"; use network, hop or byte/],
  ['--cost byte=0', /byte must be at least/],
  ['--cost hop=1e9', /--window: a packet takes 4 s/],
  ['--nodes 256 --window 100000', /at most 39062 packet times/],
])('"floe traffic %s" exits 2 with what would be valid', async (words, message) => {
  expect(await refusal('traffic', words)).toMatch(message);
});
