import { expect, test } from 'vitest';
import { floe, floeJson, refusal } from './floe.ts';

test('floe check reports an exhaustive search', async () => {
  const { status, result } = await floeJson('check', '--nodes 3 --blocks 1');
  expect(status).toBe(0);
  expect(result).toMatchObject({
    schema: 1,
    verdict: 'pass',
    exhaustive: true,
    counterexample: null,
  });
  expect(result.states).toBeGreaterThan(1000);
});

test('floe check says when a limit cut it short', async () => {
  expect((await floe('check --max-states 500')).stdout).toContain('NOT exhaustive');
});

test('floe check exits 1 with a message sequence', async () => {
  const { status, result } = await floeJson('check', '--mutant stale-sharer --blocks 1');
  expect([status, result.verdict]).toEqual([1, 'fail']);
  expect(result.counterexample).toContainEqual(expect.stringMatching(/^n0 → n. Invalidate 0/));
});

test('floe stress exits 1 with a command that replays the failure', async () => {
  const { status, result } = await floeJson('stress', '--mutant stale-sharer --seed 0');
  expect([status, result.verdict]).toEqual([1, 'fail']);
  const [failure] = result.failures;
  const again = await floeJson(failure.replay.replace('floe ', ''));
  expect(again.result).toMatchObject({ seeds: 1, failures: [failure] });
});

test('an unknown mutant is refused, with the known ones', async () => {
  expect(await refusal('stress --mutant zombie')).toMatch(/no mutant "zombie"; use stale-sharer/);
});
