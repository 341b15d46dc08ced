/** What VSR-COMA has beyond the checks that every protocol gets. */
import { expect, test } from 'vitest';
import { floeJson, passing, program, refusal } from '../floe.ts';

const ON_SIM = '--protocol vsr --engine sim --seed 1';

test.each(['random', 'query', 'none'])('--replacement %s passes check and stress', async (name) => {
  const policy = `--protocol vsr --replacement ${name}`;
  expect((await floeJson('check', policy)).result).toMatchObject({ exhaustive: true });
  const { result } = await floeJson('stress', policy, '--seed 0 --seeds 15');
  expect(result).toMatchObject({ seeds: 15, failures: [] });
});

test('a broadcast is one event, but a message to the sequencer and one from it to each other node', async () => {
  const { output, totals } = await passing('counter', ON_SIM, '--nodes 4 -- --increments 100');
  expect(output).toBe(400);
  expect(totals.messages / totals.events).toBeGreaterThan(3);
  expect(totals.messages / totals.events).toBeLessThan(4);
});

test('a message does not overtake the invalidation that went before it', async () => {
  await passing([program('told.ts')], ON_SIM, '--fault drop:rate=0.1');
});

test('a deadlock is told from traffic that is still on its way', async () => {
  const { result } = await floeJson('run', [program('trouble.ts')], ON_SIM, '-- --kind deadlock');
  expect(result.error.kind).toBe('deadlock');
});

test('with no replacement, a pressure is refused', async () => {
  expect(await refusal('run fft --protocol vsr --replacement none --pressure 0.5')).toMatch(
    /pressure/,
  );
});
