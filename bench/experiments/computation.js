import assert from 'node:assert/strict';
import { floe, script } from '../measure.js';

export function hits() {
  const [size, rounds] = [250, 20];
  const plain = script('baselines/multiply.js', size, rounds, 1, 'warm');
  const { time, totals, output } = floe(
    'programs/multiply-shared.js',
    { nodes: 1 },
    { size, rounds },
  );
  assert.equal(output, plain.checksum);
  assert.equal(totals.readMisses + totals.writeMisses, 0);
  const name = 'TypeScript matrix multiply, all hits';
  return [
    {
      name,
      unit: ' ms',
      floe: time.runMs,
      against: 'plain typed arrays',
      baseline: plain.ms,
      atMost: 3.5,
    },
  ];
}

export function speedup() {
  const size = 640;
  const row = (name, start, flags, atLeast) => {
    const plain = [1, 2].map((threads) => script('baselines/multiply.js', size, 1, threads, start));
    const shared = [1, 2].map((nodes) =>
      floe(
        'programs/multiply-shared.js',
        { nodes, ...flags },
        { size, rounds: 1, cold: start === 'cold' },
      ),
    );
    assert.equal(shared[1].output, plain[0].checksum);
    return {
      name: `Speed-up from 1 node to 2, ${name}`,
      unit: '',
      floe: shared[0].time.runMs / shared[1].time.runMs,
      against: 'two worker threads',
      baseline: plain[0].ms / plain[1].ms,
      atLeast,
    };
  };
  return [
    row('data in place', 'warm', {}, 0.9),
    row('from cold', 'cold', { 'read-ahead': 16 }, 0.7),
  ];
}

export function sim() {
  const runs = Object.entries({
    fft: { points: 65536 },
    lu: { size: 256 },
    radix: { keys: 32768 },
  });
  return runs.map(([program, params]) => {
    const { time, totals } = floe(program, { engine: 'sim', nodes: 16, 'block-size': 64 }, params);
    const rate = ((totals.readMisses + totals.writeMisses) / time.runMs) * 1000;
    return {
      name: `\`sim\`: misses of \`${program}\`, 16 nodes, 64 B`,
      unit: '/s',
      floe: rate,
      atLeast: 20_000,
    };
  });
}
