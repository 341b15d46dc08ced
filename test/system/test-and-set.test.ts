import { expect, test } from 'vitest';
import { passing, program } from '../floe.ts';

const SPIN_LOCK = [program('spin-lock.ts')];

test.each(['--engine sim', '--engine sim --local-steps queued', '--engine cluster'])(
  'compareExchange from 0 is a test-and-set under phd, with %s',
  async (options) => {
    const { output, totals } = await passing(SPIN_LOCK, '--protocol phd --fanout 2', options);
    expect(output).toBe(80);
    expect(totals).toMatchObject({ failedTests: 3, writeMisses: 3 });
  },
);

test('it is an ordinary write under coma-f', async () => {
  expect((await passing(SPIN_LOCK, '--engine sim')).output).toBe(80);
});
