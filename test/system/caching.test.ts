import { describe, expect, test } from 'vitest';
import { floeJson, passing, program, refusal } from '../floe.ts';

const SMALL_CACHE = '--engine sim --seed 1 --block-size 32 --ways 4 --am-size 2KiB --recency exact';
const tint = ({ tints }, name) => tints.find((each) => each.name === name);

test.each(['coma-f', 'vsr', 'ddm', 'phd'])(
  'under %s, columns keep the streams out of the table',
  async (protocol) => {
    // Streams of this length lie half a column apart, and so never want the same set at once.
    const run = (policy) =>
      passing(
        `streams --protocol ${protocol}`,
        SMALL_CACHE,
        `-- --table 384 --stream 192 --items 600 --policy ${policy}`,
      );
    const [plain, divided] = [await run('lru'), await run('shared')];
    const misses = ({ totals }) => totals.readMisses + totals.writeMisses;
    expect(tint(divided, 'table')).toMatchObject({ misses: 0, hits: 600 });
    expect(misses(divided)).toBeLessThan(0.8 * misses(plain));
    expect(plain.tints).toBeUndefined();
  },
);

describe('ten pages of four blocks pass through a ring', () => {
  const BLOCKS = 40;
  const ring = (engine, mode) =>
    passing(`ring --nodes 2 --engine ${engine} --seed 1 -- --rounds 10 --mode ${mode}`);
  /** The producer misses once on each block. */
  const consumerMisses = ({ profile }) => {
    const { misses } = profile.data.find(({ name }) => name === 'ring');
    return Object.values(misses).reduce((sum, count) => sum + count) - BLOCKS;
  };

  test('and the consumer misses on each block, unless it is curious', async () => {
    const off = await ring('sim', 'off');
    expect(consumerMisses(off)).toBe(BLOCKS);
    for (const mode of ['push', 'notify']) {
      const curious = await ring('sim', mode);
      expect(consumerMisses(curious)).toBe(0);
      expect(curious.time.modelledNs).toBeLessThan(off.time.modelledNs);
    }
  });

  // The host decides whether a push comes before the read.
  test('and across real processes it misses only on those that no push has brought', async () => {
    const result = await ring('cluster', 'push');
    const [{ used }] = result.curiosity;
    expect(used).toBeGreaterThan(0);
    expect(consumerMisses(result)).toBe(BLOCKS - used);
  });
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
  const { result } = await floeJson('check', '--feature curiosity --nodes 2');
  expect(result).toMatchObject({ verdict: 'pass', exhaustive: true });
});

test.each(['columns', 'curiosity'])('races with %s under faults are harmless', async (feature) => {
  const { result } = await floeJson(
    'stress',
    '--seed 0 --seeds 20 --fault chaos --feature',
    feature,
  );
  expect(result).toMatchObject({ seeds: 20, failures: [] });
});

test('stress finds a push that the home does not record', async () => {
  const { result } = await floeJson(
    'stress',
    '--seed 0 --feature curiosity --mutant unlisted-push',
  );
  expect(result.verdict).toBe('fail');
});
