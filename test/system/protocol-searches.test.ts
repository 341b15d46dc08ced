import { describe, expect, test } from 'vitest';
import { protocols } from '../../packages/coherence/src/index.ts';
import { floeJson } from '../floe.ts';

describe.each(protocols)('$name', ({ name, mutants }) => {
  const verdictOf = async (...words) => (await floeJson(...words, '--protocol', name)).result;

  test('is sound in every state of its small machine', async () => {
    expect(await verdictOf('check')).toMatchObject({ verdict: 'pass', exhaustive: true });
  });

  test.each(mutants)('with $name has a counterexample', async (mutant) => {
    const { counterexample } = await verdictOf('check', `--mutant ${mutant.name}`);
    expect(counterexample.length).toBeGreaterThan(0);
  });
});
