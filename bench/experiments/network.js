import assert from 'node:assert/strict';
import { floe, script } from '../measure.js';

const BLOCK_BYTES = 1024;
const bareTripUs = (relays) => script('baselines/round-trip.js', relays, BLOCK_BYTES, 4000).us;

export function miss() {
  const row = (nodes, routers, name) => {
    const misses = 4000;
    const baseline = bareTripUs(routers);
    const { missLatency, totals, output } = floe(
      'programs/remote-miss.js',
      { nodes },
      { misses, blockSize: BLOCK_BYTES },
    );
    assert.equal(output, 2 * misses);
    assert.equal(totals.readMisses, misses);
    return {
      name: `Remote read miss, ${name}`,
      unit: ' µs',
      floe: missLatency.wallUs.p50,
      against: 'bare `ws`',
      baseline,
      atMost: 1.5,
    };
  };
  return [row(2, 1, '1 router'), row(5, 3, '3 routers')];
}

export function bulk() {
  const [blockSize, blocks] = [4096, 8192];
  const baseline = script('baselines/stream.js', blockSize, blocks).megabytesPerSecond;
  const { time, totals } = floe(
    'programs/bulk-read.js',
    { nodes: 2, 'block-size': blockSize },
    { bytes: blocks * blockSize },
  );
  assert.equal(totals.readMisses, blocks);
  const rate = (blocks * blockSize) / 1000 / time.runMs;
  return [
    {
      name: 'Bulk read, 4 KiB blocks',
      unit: ' MB/s',
      floe: rate,
      against: 'bare `ws` stream',
      baseline,
      atLeast: 0.25,
    },
  ];
}

export function synchronisation() {
  const common = { unit: ' µs', against: 'a bare round trip', baseline: bareTripUs(1), atMost: 15 };
  const rounds = 1000;
  const run = (kind) => floe('programs/synchronise.js', { nodes: 4 }, { kind, rounds });
  const [barrier, lock] = [run('barrier'), run('lock')];
  return [
    { ...common, name: 'Barrier, 4 nodes', floe: (1000 * barrier.time.runMs) / rounds },
    { ...common, name: 'Lock hand-over, 4 nodes', floe: (1000 * lock.time.runMs) / lock.output },
  ];
}

export function loss() {
  const runMs = (fault) => floe('fft', { fault }).time.runMs;
  const baseline = runMs([]);
  return [
    {
      name: '`fft` with 1% loss on every link',
      unit: ' ms',
      floe: runMs('drop:rate=0.01'),
      against: 'no loss',
      baseline,
      atMost: 2,
    },
  ];
}
