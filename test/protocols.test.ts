import { expect, test } from 'vitest';
import { protocols } from '../packages/coherence/src/index.ts';
import { passing, refusal } from './floe.ts';

test.each(protocols.slice(1).filter(({ memory }) => !memory))(
  '$name sorts across real processes, under pressure and loss',
  async ({ name }) => {
    const machine = `--protocol ${name} --nodes 3 --block-size 256 --pressure 80% --fault drop:rate=0.02 --seed 1`;
    const { totals } = await passing('radix', machine, '-- --keys 1000 --radix 64');
    expect(totals.retransmits).toBeGreaterThan(0);
  },
);

test('an option of another protocol is refused, with the protocols that take it', async () => {
  expect(await refusal('run lu --fanout 2')).toMatch(
    /--fanout: this means nothing for coma-f; it is an option of ddm and phd/,
  );
});
