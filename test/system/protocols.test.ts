/** What every protocol for mutable memory must pass. `npm test` has a quicker cut of it. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { protocols } from '../../packages/coherence/src/index.ts';
import { floeJson, passing, ROOT } from '../floe.ts';
import { SMALL } from '../small-sizes.ts';

const LITMUS = [join(ROOT, 'litmus')];
const WORKLOADS = Object.entries(SMALL);

describe.each(protocols.filter(({ memory }) => !memory))('$name', ({ name }) => {
  const protocol = `--protocol ${name}`;
  const verdictOf = async (...words) => (await floeJson(...words, protocol)).result;

  test.each([
    ['stress', '--seed 0 --seeds 50 --fault chaos'],
    ['litmus', LITMUS, '--seed 0 --runs 50'],
  ])('passes %s, which a stale sharer fails', async (...words) => {
    expect((await verdictOf(...words)).verdict).toBe('pass');
    expect((await verdictOf(...words, '--mutant stale-sharer')).verdict).toBe('fail');
  });

  test('runs a workload and a C program across real processes, under pressure and loss', async () => {
    const [workload, size] =
      WORKLOADS[protocols.findIndex((each) => each.name === name) % WORKLOADS.length];
    const machine = `${protocol} --fault drop:rate=0.02 --seed 1`;
    const { totals } = await passing(workload, machine, '--nodes 8 --pressure 80% --', size);
    expect(totals.retransmits).toBeGreaterThan(0);
    await passing([join(ROOT, 'examples/jacobi.c')], machine, '--am-size 64KiB -- 4 3 64');
  });
});
