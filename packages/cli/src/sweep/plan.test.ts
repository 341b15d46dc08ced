import { expect, test } from 'vitest';
import { planSweep } from './plan.ts';

const plan = (flags, repeats = 1) => planSweep({ program: 'lu', ...flags }, repeats, 7);
const settingsOf = (...request) => plan(...request).map(({ settings }) => settings);

test('options, costs and parameters combine, and only those that vary are listed', () => {
  const runs = plan({ nodes: '1,2', ways: '4', cost: 'hop=100,200', '--': ['--size', '32'] });
  expect(runs.map(({ settings }) => Object.values(settings).join())).toEqual([
    '1,100',
    '1,200',
    '2,100',
    '2,200',
  ]);
  expect([...runs[3].flags, ...runs[3].words]).toEqual([
    'lu',
    '--nodes=2',
    '--ways=4',
    '--cost=hop=200',
    '--seed=7',
    '--size=32',
  ]);
});

test.each([
  ['drop:rate=0,5%', ['drop:rate=0', 'drop:rate=5%']],
  ['none,chaos,drop:rate=0.1', ['none', 'chaos', 'drop:rate=0.1']],
  ['delay:by=1ms,2ms,jitter=1ms', ['delay:by=1ms,jitter=1ms', 'delay:by=2ms,jitter=1ms']],
])('--fault %s', (fault, faults) => {
  expect(settingsOf({ fault })).toEqual(faults.map((each) => ({ fault: each })));
});

test("a protocol's option multiplies only that protocol's runs, and is refused if none takes it", () => {
  expect(settingsOf({ protocol: 'coma-f,vsr', replacement: 'random,query' })).toEqual([
    { protocol: 'coma-f' },
    { protocol: 'vsr', replacement: 'random' },
    { protocol: 'vsr', replacement: 'query' },
  ]);
  expect(() => plan({ protocol: 'coma-f', replacement: 'random' })).toThrow(
    'means nothing for coma-f',
  );
});

test('repeats count up from the seed', () => {
  expect(settingsOf({ seed: '40' }, 2)).toEqual([{ seed: 40 }, { seed: 41 }]);
});
