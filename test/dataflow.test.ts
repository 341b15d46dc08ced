import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { example, floeJson, folder, passing, refusal } from './floe.ts';

const withSource = (source) => ({ cwd: folder({ 'p.id': source }) });

describe.each(['cluster', 'sim'])('under %s', (engine) => {
  const machine = `--engine ${engine} --nodes 3 --seed 1`;
  const failing = async (source) => {
    const run = await floeJson('run', 'p.id', machine, withSource(source));
    return [run.status, run.result.error.kind, run.stderr];
  };

  test('tokens cross the routers, and a lock loses no update to loss, delay or duplication', async () => {
    const source = `
      def add(lock, m) = { for i <- 1 to m do put(lock, take(lock) + 1) finally 0 };
      def main(n, m) = { lock = cell(0); { for p <- 1 to n do add(lock, m) finally 0 } --- in take(lock) };`;
    const faults = ['drop:rate=5%', 'duplicate:rate=5%', 'delay:by=0.1ms,jitter=0.1ms'];
    const words = faults.flatMap((fault) => ['--fault', fault]);
    const result = await passing('p.id', machine, words, '-- 3 10', withSource(source));
    expect(result.output).toBe(30);
    for (const { dataflow } of result.nodes) expect(dataflow.instructions).toBeGreaterThan(0);
    expect(result.routers[0].packets).toBeGreaterThan(result.totals.messages);
    expect(Math.min(result.totals.retransmits, result.dataflow.deferrals)).toBeGreaterThan(0);
  });

  test('a second write exits 1 with its line', async () => {
    expect(
      await failing('def main() = { a = array(4);\n a[2] = 1; ---\n a[2] = 2 in 0 };'),
    ).toEqual([
      1,
      'program',
      expect.stringMatching(/p\.id:3:\d+: a second write to word 2[^]*a\[2\] = 2/),
    ]);
  });

  test('a deadlock exits 3, and says what waits', async () => {
    expect(await failing('def main() = { a = array(4);\n a[0] = a[1] + 1 in a[0] };')).toEqual([
      3,
      'deadlock',
      expect.stringMatching(/the read at p\.id:2:\d+ waits for word 1 .* which nothing writes/),
    ]);
  });
});

test('an index out of range exits 1, and a full token store 3', async () => {
  const range = await floeJson(
    'run',
    'p.id --engine sim',
    withSource('def main() =\n array(4)[4];'),
  );
  expect([range.status, range.stderr]).toEqual([1, expect.stringMatching(/p\.id:2:\d+: .*4/)]);
  const full = await floeJson('run', [example('fib.id')], '--engine sim --token-store 8 -- 12');
  expect([full.status, full.stderr]).toEqual([
    3,
    expect.stringMatching(/token store is full[^]*tokens? waits? for a partner at .*fib\.id:8/),
  ]);
});

test.each([
  ['def main() =\n  1 + ;', /p\.id:2:7: /],
  ['def main() =\n  1 + x;', /p\.id:2:7: .*x/],
  ['def f(a) = a;\ndef main() = f(1, 2);', /p\.id:2:14: .*1 argument/],
  ['def main(n) = n;', /main takes 1 argument, and was given 0/],
])('%j is refused', async (source, message) => {
  expect(await refusal('run p.id', withSource(source))).toMatch(message);
});

test('a machine that cannot be built is refused, with what to do', async () => {
  expect(await refusal('run', [example('sum.id')], '--place hash -- 3')).toMatch(
    /use --match hash/,
  );
  expect(await refusal('run fft --match hash')).toMatch(/--match/);
});

test('source in UTF-16, with a byte-order mark and CRLF, reads as clean source does', async () => {
  const text = '\uFEFF# größe\r\nDEF main(n) =\r\n  n * n;\r\n';
  const { output } = await passing(
    'p.id --engine sim -- 7',
    withSource(Buffer.from(text, 'utf16le')),
  );
  expect(output).toBe(49);
});

test("a run's result repeats it, and gives the token cache's mean time", async () => {
  const machine = '--engine sim --match cached --token-cache 16 --bound none --place random';
  const { cwd, result } = await floeJson('run', [example('matmul.id')], machine, '--out out -- 3');
  const { cacheHitRate: hits, meanMatchNs } = result.dataflow;
  expect(hits).toBeGreaterThan(0);
  expect(hits).toBeLessThan(1);
  expect(meanMatchNs).toBeCloseTo(25 * hits + 60 * (1 - hits));
  const again = await passing(['--config', join(cwd, 'out/result.json')]);
  expect([again.traceHash, again.dataflow]).toEqual([result.traceHash, result.dataflow]);
});
