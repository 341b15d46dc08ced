/** Each benchmark measures Floe and its baseline once, back to back. */
import assert from 'node:assert/strict';
import { floe, script } from './measure.js';

function hits() {
  const [size, rounds] = [250, 20];
  const plain = script('baselines/multiply.js', size, rounds);
  const { time, totals, output } = floe('programs/hits.js', { nodes: 1 }, { size, rounds });
  assert.equal(output, plain.checksum);
  assert.equal(totals.readMisses + totals.writeMisses, 0);
  return { floe: time.runMs, baseline: plain.ms };
}

function remoteMiss(nodes, routers) {
  const [misses, blockSize] = [4000, 1024];
  const bare = script('baselines/round-trip.js', routers, blockSize, misses);
  const { missLatency, totals, output } = floe(
    'programs/remote-miss.js',
    { nodes },
    { misses, blockSize },
  );
  assert.equal(output, 2 * misses);
  assert.equal(totals.readMisses, misses);
  return { floe: missLatency.wallUs.p50, baseline: bare.us };
}

function loss() {
  const runMs = (fault) => floe('fft', { fault }).time.runMs;
  return { baseline: runMs([]), floe: runMs('drop:rate=0.01') };
}

export const benchmarks = [
  {
    id: 'hits',
    name: 'Matrix multiply, all hits',
    against: 'plain typed arrays',
    unit: 'ms',
    atMost: 5,
    measure: hits,
  },
  {
    id: 'miss',
    name: 'Remote read miss, 1 router',
    against: 'bare ws, 1 relay',
    unit: 'µs',
    atMost: 3,
    measure: () => remoteMiss(2, 1),
  },
  {
    id: 'loss',
    name: '`fft` with 1% loss on every link',
    against: 'no loss',
    unit: 'ms',
    atMost: 2,
    measure: loss,
  },
];
