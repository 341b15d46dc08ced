import { protocolNamed } from '@floe/coherence';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findInconsistency } from '../stress/history.ts';
import { explore } from './explore.ts';
import { Precedence } from './precedence.ts';
import { latestOf, versionsOf } from './values.ts';

const early = (settings, mutant) =>
  protocolNamed('ddm', mutant, { acknowledge: 'early', ...settings });

const violationOf = async (protocol, size) => {
  const machine = { nodes: 2, blocks: 1, sets: 1, ways: 1, ...size };
  const found = await explore({ protocol, ...machine, maxStates: 1e5, maxMemoryBytes: 2 ** 33 });
  expect(found.limit).toBeUndefined();
  return found.counterexample?.violation;
};

test('early acknowledgement is sequentially consistent, but not linearizable', async () => {
  expect(await violationOf(early())).toBeUndefined();
  expect(await violationOf({ ...early(), linearizable: true })).toMatch(/can still read it/);
});

test('a stale sharer fails the weaker invariant too', async () => {
  expect(await violationOf(early({}, 'stale-sharer'))).toMatch(/out-of-date value of block 0/);
});

test('early acknowledgement on split buses is inconsistent', async () => {
  expect(await violationOf(early({ split: 2 }), { blocks: 2, sets: 2 })).toMatch(/no interleaving/);
});

test('precedence agrees with the checker of whole histories', () => {
  const step = fc.tuple(fc.nat(2), fc.nat(1), fc.boolean(), fc.nat(2));
  const verdicts = new Set();
  const property = fc.property(fc.array(step, { minLength: 6, maxLength: 8 }), (steps) => {
    const history = [[], [], []];
    const values = [[0], [0]];
    const precedence = new Precedence(3);
    let consistent = true;
    for (const [index, [node, block, writes, age]] of steps.entries()) {
      const last = values[block].length - 1;
      const at = writes ? last : Math.max(0, last - age);
      const wrote = writes ? index + 1 : undefined;
      history[node].push({ location: `b${block}`, saw: values[block][at], wrote });
      if (writes) precedence.write(node, latestOf(block), versionsOf(block)[at]);
      else if (at === last) precedence.readLatest(node, latestOf(block));
      else consistent &&= precedence.readVersion(node, versionsOf(block)[at]);
      if (writes) values[block].push(wrote);
    }
    verdicts.add(consistent);
    expect(consistent).toBe(findInconsistency(history) === undefined);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(verdicts.size).toBe(2);
});
