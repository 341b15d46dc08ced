/** The column caching scenarios, on the real controllers. */
import { describe, expect, test } from 'vitest';
import { scriptedMachine } from '../test/scripted-machine.ts';
import { protocolNamed } from './registry.ts';

const columns = (demand, more = {}) => ({ demand, curious: demand, reinforce: false, ...more });
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** One attraction memory. Under PHD it can stand alone, and all its lines are of one class. */
function alone(sets, ways) {
  const { frames, controller, columns } = scriptedMachine(protocolNamed('phd'), {
    nodes: 1,
    sets,
    ways,
  }).at('n0');
  const hits = (block) => {
    const hit = frames.permission(block) !== 'none';
    if (!hit) controller.request({ kind: 'access', block, need: 'write' });
    frames.use(block);
    if (!hit) controller.release();
    return hit;
  };
  return { columns, hits };
}

describe("the thesis's streams and table", () => {
  const [SETS, TABLE, STREAM, ITEMS, WARM_UP] = [128, 1024, 2048, 16_000, 5000];
  const [INPUT, OUTPUT] = [TABLE, TABLE + STREAM + SETS / 2];
  const masks = {
    lru: (ways) => [range(0, ways), range(0, ways), range(0, ways)],
    isolated: (ways) => [range(2, ways), [0], [1]],
    shared: (ways) => [range(1, ways), [0], [0]],
    sharedFull: (ways) => [range(0, ways), [0], [0]],
  };

  test.each([
    [8, { lru: 81.6, isolated: 83.3, shared: 87.5, sharedFull: 87.5 }],
    [9, { lru: 83.9, isolated: 87.5, shared: 91.7, sharedFull: 91.7 }],
    [10, { lru: 85.8, isolated: 91.7, shared: 91.7, sharedFull: 91.7 }],
    [16, { lru: 91.2, isolated: 91.7, shared: 91.7, sharedFull: 91.7 }],
  ])('hit as often as worked out, with %i columns', (ways, rates) => {
    for (const [policy, rate] of Object.entries(rates)) {
      const memory = alone(SETS, ways);
      [0, INPUT, OUTPUT].forEach((block, tint) => {
        memory.columns.tint(block, STREAM, `${tint}`);
        memory.columns.assign(`${tint}`, columns(masks[policy](ways)[tint]));
      });
      let [hits, random] = [0, 1];
      for (let item = -WARM_UP; item < ITEMS; item++) {
        random = (random * 48271) % 2147483647;
        const line = ((item + WARM_UP) >> 3) % STREAM;
        for (const block of [INPUT + line, random % TABLE, OUTPUT + line])
          if (memory.hits(block) && item >= 0) hits++;
      }
      expect((100 * hits) / (3 * ITEMS), policy).toBeCloseTo(rate, 0);
    }
  });
});

test('jobs that thrash under LRU hit once each has a column', () => {
  const round = (memory) => range(0, 5).map(memory.hits);
  const [plain, divided] = [alone(1, 4), alone(1, 4)];
  for (const job of range(0, 4)) {
    divided.columns.tint(job, 2, `job ${job}`);
    divided.columns.assign(`job ${job}`, columns([job]));
  }
  for (const memory of [plain, divided]) round(memory);
  expect(round(plain)).toEqual([false, false, false, false, false]);
  expect(round(divided)).toEqual([true, true, true, false, false]);
});

test.each([
  [false, true],
  [true, false],
])('a hot misplaced line, with reinforcement %s, survives: %s', (reinforce, survives) => {
  const memory = alone(1, 3);
  memory.hits(0);
  memory.columns.tint(0, 1, 'moved');
  memory.columns.assign('moved', columns([2], { reinforce }));
  memory.columns.assign('default', columns([0, 1]));
  expect(memory.hits(0)).toBe(true);
  const hot = range(1, 4).map((block) => (memory.hits(block), memory.hits(0)));
  expect(hot.every(Boolean)).toBe(survives);
});

describe('under coma-f', () => {
  const machine = (options) => scriptedMachine(protocolNamed('coma-f'), options);

  test('masks of all ones change no message, and a remap sends none', () => {
    const [off, on] = [machine({ nodes: 3 }), machine({ nodes: 3 })];
    for (const node of ['n0', 'n1', 'n2']) on.at(node).columns.assign('default', columns([0, 1]));
    expect(on.pending()).toEqual([]);
    for (const [step, variable] of [...'xyzuvxzvyu'].entries()) {
      const access = (each) =>
        each[step % 3 ? 'write' : 'read'](`n${step % 2}`, variable).transcript();
      expect(access(on)).toEqual(access(off));
    }
    expect(on.at('n0').counters.evictions).toBeGreaterThan(0);
  });

  test('a relocation goes outside its columns only when no node can take it inside them', () => {
    const full = machine({ nodes: 3 });
    for (const node of ['n0', 'n1', 'n2']) full.at(node).columns.assign('default', columns([0]));
    full.write('n0', 'x', 1).write('n1', 'y', 2);
    expect(full.write('n1', 'z', 3).transcript()).toContain('n2 → n0 Accept y');
    expect(full.write('n1', 'u', 4).transcript().slice(0, 8)).toEqual([
      'n1 → n0 Relocate z',
      'n0 → n2 Inject z',
      'n2 → n0 Refuse z',
      'n0 → n0 Inject z',
      'n0 → n0 Refuse z',
      'n0 → n2 Inject z',
      'n2 → n0 Accept z',
      'n0 → n1 Released z',
    ]);
    expect(full.at('n2').ledger.read()).toMatchObject({ 'tint overrides default': 1 });
    expect([...'xyzu'].map((variable) => full.read('n0', variable).seen.n0)).toEqual([1, 2, 3, 4]);
  });

  test('a lone node keeps its last copies outside their column', () => {
    const lone = machine({ nodes: 1, ways: 5 });
    lone.at('n0').columns.assign('default', columns([0]));
    for (const [value, variable] of [...'xyzu'].entries()) lone.write('n0', variable, value);
    expect([...'xyzu'].map((variable) => lone.read('n0', variable).seen.n0)).toEqual([0, 1, 2, 3]);
    expect(lone.at('n0').ledger.read()).toMatchObject({ 'tint overrides default': 3 });
  });
});
