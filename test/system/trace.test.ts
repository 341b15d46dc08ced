import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, floeJson, folder, program, readJson, refusal } from '../floe.ts';

async function traceOf(...words) {
  const out = folder();
  const { result, stderr } = await floeJson('run', '--trace --seed 1', ['--out', out], ...words);
  const { traceEvents: events, otherData } = readJson(out, 'trace.json');
  const names = new Map(
    events.filter(({ name }) => name === 'process_name').map(({ pid, args }) => [pid, args.name]),
  );
  expect(readJson(join(out, 'result.json'))).not.toHaveProperty('traces');
  return {
    result,
    stderr,
    events,
    otherData,
    names,
    slices: events.filter(({ ph }) => ph === 'X'),
  };
}

test.each(['sim', 'cluster'])(
  'under %s, arrows follow a miss through the routers and back',
  async (engine) => {
    const { result, events, names, slices, otherData } = await traceOf(
      `counter --engine ${engine} --nodes 5 -- --increments 2`,
    );
    expect([...names.values()]).toEqual(
      [...result.nodes, ...result.routers].map(({ name }) => name),
    );
    expect(otherData.cutAtNs).toBeNull();
    const misses = slices.filter(({ name }) => / miss$/.test(name));
    expect(misses).toHaveLength(result.totals.readMisses + result.totals.writeMisses);

    const ns = (us) => Math.round(1000 * us);
    const ends = new Map();
    for (const { tid, ts, dur } of slices) {
      expect(ns(ts)).toBeGreaterThanOrEqual(ends.get(tid) ?? 0);
      ends.set(tid, ns(ts) + ns(dur));
    }
    const flows = new Map();
    for (const { id, pid, tid, ts } of events.filter(({ ph }) => 'stf'.includes(ph))) {
      const slice = slices.find(
        (each) => each.tid === tid && each.ts <= ts && ts < each.ts + each.dur,
      );
      flows.set(id, [...(flows.get(id) ?? []), `${names.get(pid)} ${slice.name}`]);
    }
    const arrows = [...flows.values()].map((stops) => stops.join(' → ').replace(/r1\.\d/, 'r1'));
    expect(arrows).toContain('n4 write miss → n4 Miss');
    expect(arrows).toContain(
      'n4 Miss → r0.2 WriteRequest → r1 WriteRequest → r0.0 WriteRequest → n0 WriteRequest',
    );
  },
);

test("a dataflow program's trace shows when each element was busy, and its tokens' routes", async () => {
  const { result, slices } = await traceOf([example('fib.id')], '--engine sim -- 5');
  const named = (wanted) => slices.filter(({ name }) => name === wanted);
  expect(new Set(named('busy').map(({ pid }) => pid)).size).toBe(4);
  // Each message is on the router's track, and on its receiver's.
  expect(named('Tokens')).toHaveLength(2 * result.totals.messages);
});

test('a trace that reaches its limit says so', async () => {
  const { stderr, otherData, slices } = await traceOf(
    'counter --engine sim --nodes 4 -- --increments 500',
  );
  expect(stderr).toMatch(/the trace ends at .* limit of 60,000 events/);
  expect(slices.filter(({ name }) => / miss$/.test(name)).at(-1).ts).toBeLessThan(
    otherData.cutAtNs / 1000,
  );
});

test("--watch lists the messages about one element's block", async () => {
  const watch = '--engine sim --nodes 2 --seed 1 --watch culprit[130] --watch lock';
  const { result } = await floeJson('run', [program('causes.ts')], watch, '-- --case capacity');
  expect(result.watched).toMatchObject([
    {
      name: 'culprit[130]',
      block: 3,
      cut: false,
      messages: [
        { kind: 'WriteRequest', from: 'n0', to: 'n1' },
        { kind: 'Blank', from: 'n1', to: 'n0' },
      ],
    },
    { name: 'lock', messages: [] },
  ]);
});

test.each([
  ['culprits[0]', /"culprits\[0\]" is not NAME.*bystander, culprit and lock/],
  ['culprit[8192]', /past the end of culprit/],
])('--watch %s is refused', async (name, message) => {
  expect(await refusal('run', [program('causes.ts')], '--watch', name)).toMatch(message);
});
