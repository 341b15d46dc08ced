import { defaultCosts as costs } from '@floe/machine';
import { describe, expect, test } from 'vitest';
import { everyBuffer, firstUnblockedOf, snapshotUtilisation } from './groups/parc-snapshots.ts';
import { runSlotted } from './groups/parc-sustained.ts';
import { groups } from './registry.ts';
import { validate } from './validate.ts';

const figure = (tolerance) => ({ published: 200, tolerance });
const rowFor = async (tolerance, measurement) => {
  const only = { figures: { x: figure(tolerance) }, measure: async () => ({ x: measurement }) };
  return (await validate({ costs }, [only]))[0];
};

describe('the frame', () => {
  test.each([
    [{ percent: 5 }, 210, true],
    [{ percent: 5 }, 189, false],
    [{ absolute: 1 }, 199, true],
    [{ absolute: 1 }, 202, false],
    [{ percent: 5 }, NaN, false],
    ['claim', { value: 7, holds: true }, true],
    ['claim', { value: 200, holds: false }, false],
  ])('against 200 within %o, %o agrees: %s', async (tolerance, measurement, ok) => {
    const measured = measurement.value ?? measurement;
    expect(await rowFor(tolerance, measurement)).toMatchObject({ published: 200, measured, ok });
  });

  test('a figure that its group does not measure is an error, and never a pass', async () => {
    await expect(rowFor({ percent: 5 }, undefined)).rejects.toThrow(/x must be measured/);
    await expect(rowFor('claim', 200)).rejects.toThrow(/as a claim/);
  });

  test('a prefix picks rows in any letter case, and other groups do not run', async () => {
    const exact = figure({ absolute: 0 });
    const rows = await validate({ costs, prefixes: ['A.o'] }, [
      { figures: { 'a.one': exact, 'a.two': exact }, measure: () => ({ 'a.one': 1, 'a.two': 2 }) },
      { figures: { 'b.one': exact }, measure: () => expect.unreachable() },
    ]);
    expect(rows.map(({ id }) => id)).toEqual(['a.one']);
  });

  test('a group that is marked full runs only on request', async () => {
    const exact = figure({ absolute: 0 });
    const both = [
      { figures: { quick: exact }, measure: () => ({ quick: 1 }) },
      { full: true, figures: { slow: exact }, measure: () => ({ slow: 1 }) },
    ];
    const ids = async (request) =>
      (await validate({ costs, ...request }, both)).map(({ id }) => id);
    expect(await ids({})).toEqual(['quick']);
    expect(await ids({ full: true })).toEqual(['quick', 'slow']);
    await expect(ids({ prefixes: ['slow'] })).rejects.toThrow(/"slow" need --full/);
  });

  test('ids are distinct and in lower case, and a figure of our own says so', () => {
    const figures = groups.flatMap((group) => Object.entries(group.figures));
    expect(new Set(figures.map(([id]) => id.toLowerCase()))).toEqual(
      new Set(figures.map(([id]) => id)),
    );
    expect(new Set(figures.map(([id]) => id)).size).toBe(figures.length);
    for (const [, { ours, source }] of figures) expect(/^Ours/.test(source)).toBe(ours === true);
  });
});

test('a changed cost makes the rows that rest on it disagree, and no others', async () => {
  const rows = await validate({ costs: { ...costs, byte: 10 }, prefixes: ['arctic.'] });
  const disagreeing = rows.filter(({ ok }) => !ok);
  expect(disagreeing.map(({ id }) => id)).toEqual(['arctic.rate.link', 'arctic.rate.dma']);
  expect(disagreeing[0].measured).toBeCloseTo(100);
});

describe('one PaRC switch', () => {
  test.each([
    ['the oldest packet', firstUnblockedOf(1), 1 - 0.75 ** 4],
    ['the first unblocked of two', firstUnblockedOf(2), 0.808],
    ['the first unblocked of four', firstUnblockedOf(4), 0.909],
    ['every buffer', everyBuffer, 1 - 0.75 ** 16],
  ])('reading %s, it uses its outputs as probability says', (_, access, exact) => {
    expect(Math.abs(snapshotUtilisation(access, 4000) - exact)).toBeLessThan(0.01);
  });

  test('in steady use it falls short of its snapshot, as the queueing model does', () => {
    expect(Math.abs(runSlotted(4, 1, 10_000).utilisation - 0.889)).toBeLessThan(0.01);
  });

  test('at half load, packets wait as long as in the queueing model', () => {
    expect(Math.abs(runSlotted(4, 0.5, 10_000).waitSlots / 0.38 - 1)).toBeLessThan(0.1);
  });
});
