import { describe, expect, test } from 'vitest';
import { passing, program } from '../floe.ts';

const sum = (values) => Object.values(values).reduce((total, value) => total + value);
const commonest = (misses) => Object.keys(misses).reduce((a, b) => (misses[b] > misses[a] ? b : a));
const run = (name, machine = '') =>
  passing([program('causes.ts')], `--engine sim --seed 1 ${machine}`.trim(), `-- --case ${name}`);

describe('a program with one cause of misses', () => {
  test.each([
    ['cold', '', 'cold', 'read-shared'],
    ['capacity', '--am-size 32KiB', 'capacity', 'private'],
    ['producerConsumer', '', 'trueSharing', 'producer-consumer'],
    ['migratory', '', 'trueSharing', 'migratory'],
    ['falseSharing', '', 'falseSharing', 'false-sharing'],
    ['falseReaders', '', 'falseSharing', 'false-sharing'],
  ])('%s %s has that cause and its array named', async (name, machine, cause, pattern) => {
    const { profile, totals } = await run(name, machine);
    const [culprit] = profile.data.filter((data) => data.pattern !== 'synchronisation');
    expect([culprit.name, commonest(culprit.misses), culprit.pattern]).toEqual([
      'culprit',
      cause,
      pattern,
    ]);
    expect(culprit.misses[cause]).toBeGreaterThan(0.75 * sum(culprit.misses));
    expect(profile.data.find((data) => data.name === 'bystander')).toMatchObject({
      pattern: 'private',
      misses: { cold: 4 },
    });
    expect(sum(profile.missCauses)).toBe(totals.readMisses + totals.writeMisses);
    expect(sum(profile.latency.modelledNs.map(({ misses }) => misses))).toBe(
      sum(profile.missCauses),
    );
  });
});

test('false sharing is traced to the element that each node uses, across real processes too', async () => {
  const { profile } = await passing([program('causes.ts')], '--nodes 2 -- --case falseSharing');
  const { misses } = profile.data.find(({ name }) => name === 'culprit');
  expect(misses.trueSharing).toBe(0);
  const { suspects } = (await run('falseSharing')).profile.data[0];
  expect(suspects.map(({ node, index }) => `${node} ${index}`).sort()).toEqual([
    'n0 0',
    'n1 1',
    'n2 2',
    'n3 3',
  ]);
});

test("a node's time is put down to what it waited for, and adds up", async () => {
  const shares = async (name) => {
    const { profile, nodes } = await run(name);
    expect(Math.abs(sum(profile.nodes[1].spentNs) - nodes[1].modelledNs)).toBeLessThan(5);
    return commonest(profile.nodes[1].spentNs);
  };
  expect([
    await shares('cold'),
    await shares('migratory'),
    await shares('producerConsumer'),
  ]).toEqual(['misses', 'locks', 'barriers']);
});

test("a C program's data goes by its globals and its allocation sites", async () => {
  const { profile } = await passing([program('c/neighbours.c')], '--engine sim --seed 1');
  const patterns = Object.fromEntries(profile.data.map(({ name, pattern }) => [name, pattern]));
  expect(patterns).toMatchObject({
    counts: 'false-sharing',
    'calloc 1 in main': 'false-sharing',
    total: 'migratory',
  });
});
