import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  floe,
  floeJson,
  isRunning,
  passing,
  program,
  readJson,
  refusal,
  ROOT,
  startFloe,
  until,
} from './floe.ts';

const FFT = '-- --points 256';
const plan = (name) => ['--faults', join(ROOT, 'examples/faults', name)];
const faults = (...specs) => specs.flatMap((spec) => ['--fault', spec]);

describe.each(['cluster', 'sim'])('under %s', (engine) => {
  const fft = `fft --engine ${engine} --block-size 256 --seed 1`;

  test('loss, corruption, duplication, reordering and delay are masked together', async () => {
    const each = ['drop', 'corrupt', 'duplicate', 'reorder'].map((kind) => `${kind}:rate=5%`);
    const result = await passing(
      fft,
      '--nodes 3 --buffers 3',
      faults(...each, 'delay:by=0.1ms,link=n0-r0.0'),
      FFT,
    );
    for (const { count } of result.faults) expect(count).toBeGreaterThan(0);
    for (const name of ['retransmits', 'discards', 'duplicates'])
      expect(result.totals[name]).toBeGreaterThan(0);
    expect(result.routers[0].errors).toBeGreaterThan(0);
  });

  test('a restart of the only router, a healed partition and a pause are masked', async () => {
    const outages = [
      'router-crash:router=r0.0,barrier=1,for=100ms',
      'partition:nodes=n0,barrier=2,for=100ms',
    ];
    const result = await passing(fft, '--nodes 3', faults(...outages), FFT);
    expect(result.faults).toMatchObject([{ count: 1 }, { count: 1 }]);
    for (const { beganMs, endedMs } of result.faults) expect(endedMs).toBeGreaterThan(beganMs);
    const paused = await passing(
      fft,
      '--nodes 2',
      faults('node-pause:node=n1,barrier=2,for=300ms'),
      FFT,
    );
    expect(paused.faults).toMatchObject([{ count: 1 }]);
    // Under cluster, the host decides what an outage catches.
    if (engine === 'sim') expect(result.totals.retransmits).toBeGreaterThan(0);
    if (engine === 'sim') expect(paused.time.modelledNs).toBeGreaterThan(300e6);
  });

  test('a crashed node is named, with the blocks that went with it', async () => {
    const { status, result, cwd } = await floeJson(
      'run',
      fft,
      '--out out',
      faults('node-crash:node=n2,barrier=1'),
      '-- --points 1024',
    );
    expect([status, result.error.kind]).toEqual([3, 'node-lost']);
    // A quarter of the 16 KiB signal, and perhaps the barrier's own blocks.
    expect(result.error.message).toMatch(
      /^n2 was lost.*\n {2}1[678] blocks, of 6[56] in use, had their only copy there/,
    );
    expect(readJson(cwd, 'out/result.json')).toEqual(result);
    expect(readdirSync(join(cwd, 'out/logs'))).not.toEqual([]);
    if (engine === 'cluster')
      expect(result.nodes.map(({ pid }) => pid).filter(isRunning)).toEqual([]);
  });

  test('a lasting partition names the nodes that are cut off', async () => {
    const { status, result } = await floeJson(
      'run',
      fft,
      '--unreachable-after 2s',
      faults('partition:nodes=n0+n1,barrier=1'),
      FFT,
    );
    expect([status, result.error.kind]).toEqual([3, 'unreachable']);
    expect(result.error.message).toMatch(
      /^n0 and n1 are unreachable: partition[^]*only copy there[^]*waits? for block/,
    );
  });
});

test('a pause from the start holds up only its own node', async () => {
  const result = await passing(
    'counter --nodes 3',
    faults('node-pause:node=n1,for=3s', 'duplicate:rate=1,for=2.9s'),
    '-- --increments 3',
  );
  expect(result.faults[1].count).toBeGreaterThan(0);
});

test('sources move off a dead link', async () => {
  const { totals } = await passing(
    'fft --engine sim --nodes 16 --seed 1',
    faults('link-down:link=r0.0-r1.0,barrier=1'),
    '-- --points 1024',
  );
  expect(totals.reroutes).toBeGreaterThan(0);
});

test('a pause with an end is waited for, and one without is not', async () => {
  const run = (spec) =>
    floeJson(
      'run',
      'fft --engine sim --unreachable-after 50ms',
      faults(`node-pause:node=n2,barrier=1${spec}`),
      FFT,
    );
  const { result } = await run(',for=1s');
  expect(result.verdict).toBe('pass');
  // Progress shows the dip: nothing for most of the run.
  expect(result.progress.misses.filter((count) => count > 0).length).toBeLessThan(
    result.progress.misses.length / 10,
  );
  expect((await run('')).result.error.message).toMatch(/^n2 is unreachable: it has been paused/);
});

test('a seed and a plan replay to the same trace', async () => {
  const first = await floeJson(
    'run',
    'radix --engine sim --nodes 5 --seed 3 --fault chaos --out out -- --keys 200 --radix 16',
  );
  const again = await passing(['--config', join(first.cwd, 'out/result.json')]);
  expect(first.result.faults.length).toBeGreaterThan(4);
  expect(again).toMatchObject({ traceHash: first.result.traceHash, faults: first.result.faults });
});

test.runIf(process.platform === 'linux')(
  'a pause is a real stop, which ends with the launcher',
  async () => {
    const run = startFloe(
      'run',
      [program('trouble.ts')],
      '--nodes 2 --out out',
      faults('node-pause:node=n1,at=100ms,for=10m'),
      '-- --kind forever',
    );
    await until(() => run.stdout.includes('spinning'));
    const { pid } = JSON.parse(
      readFileSync(join(run.cwd, 'out/logs/n1.log'), 'utf8').split('\n')[0],
    );
    await until(() => /\) T/.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
    const signaller = Number(readdirSync('/proc').find((other) => parentOf(other) === pid));
    expect(isRunning(signaller)).toBe(true);
    run.child.kill('SIGKILL');
    await until(() => !isRunning(pid) && !isRunning(signaller));
  },
);

function parentOf(pid) {
  try {
    return Number(/\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))[1]);
  } catch {
    return undefined;
  }
}

test('the summary shows each fault, and warns of one that never struck', async () => {
  const { stdout, stderr } = await floe(
    'run fft --engine sim --seed 1',
    plan('lossy.yaml'),
    faults('node-crash:node=n1,barrier=99'),
    FFT,
  );
  expect(stdout).toMatch(
    /drop:rate=0.01: from 0 ms to the end, struck \d+ times[^]*retransmissions/,
  );
  expect(stderr).toMatch(
    /^floe: warning: the fault node-crash:node=n1,barrier=99 never struck[^\n]*\n$/,
  );
});

test.each([
  ['router-restart.yaml', 0],
  ['partition.yaml', 3],
])('the example plan %s exits %i', async (name, status) => {
  expect((await floe('run fft --engine sim --unreachable-after 2s', plan(name), FFT)).status).toBe(
    status,
  );
});

test('a fault that names no part of this machine is refused', async () => {
  expect(await refusal('run fft --fault link-down:link=r0.0-r1.0')).toMatch(
    /no link "r0.0-r1.0"; it has n0-r0.0/,
  );
});

test('stress heals its faults and everything finishes', async () => {
  const { result } = await floeJson(
    'stress',
    '--seeds 40 --seed 1',
    faults('chaos', 'partition:nodes=n1,at=200us'),
  );
  expect(result).toMatchObject({ verdict: 'pass', seeds: 40 });
  expect(result.faults.map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(['corrupt', 'router-crash', 'node-pause']),
  );
});

test('litmus tests take faults', async () => {
  const { result } = await floeJson(
    'litmus',
    [join(ROOT, 'litmus')],
    '--seed 1 --runs 3 --fault drop:rate=5%',
  );
  expect(result.verdict).toBe('pass');
  expect(result.faults[0].count).toBeGreaterThan(0);
});
