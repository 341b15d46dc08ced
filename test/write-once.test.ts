import { expect, test } from 'vitest';
import { floeJson, passing, program } from './floe.ts';

const ONCE = '--protocol write-once --nodes 3 --seed 1';

test('a wavefront crosses real processes with tiny caches, though packets are lost and doubled', async () => {
  const faults = '--fault drop:rate=0.02 --fault duplicate:rate=0.2 --fault reorder:rate=0.2';
  const { output, totals } = await passing('wavefront', ONCE, faults, '--am-size 64 -- --size 8');
  expect(output).toBe(48_639);
  expect(totals).toMatchObject({ cellWrites: 64, invalidations: 0 });
  for (const counter of ['retransmits', 'duplicates', 'evictions', 'spills'])
    expect(totals[counter], counter).toBeGreaterThan(0);
});

test('a second write fails the run, though nobody reads it', async () => {
  const { status, result } = await floeJson(
    'run',
    [program('cells.ts')],
    ONCE,
    '--engine sim -- --mode twice',
  );
  expect([status, result.error.kind]).toEqual([1, 'program']);
  expect(result.error.message).toMatch(
    /^cell data\.cells\[201] was written twice, by (n1 and by n2|n2 and by n1)/,
  );
});
