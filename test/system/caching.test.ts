import { expect, test } from 'vitest';
import { floeJson, passing, program, refusal } from '../floe.ts';

const SMALL_CACHE = '--engine sim --seed 1 --block-size 32 --ways 4 --am-size 2KiB --recency exact';
const tint = ({ tints }, name) => tints.find((each) => each.name === name);

test.each(['coma-f', 'vsr', 'ddm', 'phd'])(
  'under %s, columns keep the streams out of the table',
  async (protocol) => {
    const run = (policy) =>
      passing(
        `streams --nodes 6 --protocol ${protocol}`,
        SMALL_CACHE,
        `-- --table 384 --stream 512 --items 1500 --policy ${policy}`,
      );
    const [plain, divided] = [await run('lru'), await run('shared')];
    const misses = ({ totals }) => totals.readMisses + totals.writeMisses;
    expect(tint(divided, 'table')).toMatchObject({ misses: 0, hits: 1500 });
    expect(misses(divided)).toBeLessThan(0.8 * misses(plain));
    expect(plain.tints).toBeUndefined();
  },
);

test('a consumer misses once on each line of the ring, unless it is curious', async () => {
  const readMisses = async (mode) =>
    (await passing('ring --nodes 2 --engine sim --seed 1 -- --rounds 10 --mode', mode)).nodes[1]
      .readMisses;
  const off = await readMisses('off');
  // Ten pages of four blocks. The other misses are the barrier's.
  for (const mode of ['push', 'notify']) expect(off - (await readMisses(mode))).toBe(40);
});

test('curiosity about pages that are never read is wasted, and counted so', async () => {
  const { curiosity } = await passing(
    'ring --nodes 2 --engine sim --seed 1 -- --rounds 12 --every 4',
  );
  expect(curiosity).toMatchObject([{ name: 'ring', taken: 48, used: 12, bytes: 48 * 1024 }]);
});

test.each(['sim', 'cluster'])(
  'a kernel stays right under random hints and loss, under %s',
  async (engine) => {
    const machine = `--engine ${engine} --seed 1 --block-size 256 --pressure 70% --fault drop:rate=2%`;
    const result = await passing([program('meddled.ts')], machine, '-- --size 48 --tile 8');
    expect(result.curiosity[0].taken).toBeGreaterThan(0);
    expect(tint(result, 'matrix').overrides).toBeGreaterThan(0);
  },
);

test('a protocol with no columns or curiosity says so', async () => {
  const { output } = await passing([program('hints.ts')], '--engine sim --protocol cc-numa');
  expect(output).toMatchObject({
    empty: 'cc-numa has no set-associative attraction memory, and so no columns',
    subscription: 'cc-numa has no curious caching; use --protocol coma-f',
  });
  expect(await refusal('run fft --protocol s-coma --columns 2')).toMatch(/--columns means nothing/);
  expect(await refusal('stress --protocol ddm --feature curiosity')).toMatch(
    /ddm has no curiosity/,
  );
});

test('pushes are sound in every state of a small machine', async () => {
  const { result } = await floeJson('check', '--feature curiosity');
  expect(result).toMatchObject({ verdict: 'pass', exhaustive: true });
});
