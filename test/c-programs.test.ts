import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { example, expectNativeOutput, own } from './c-native.ts';
import { serve } from './cluster.ts';
import { floeJson, folder, passing, startFloe } from './floe.ts';

test.each([
  [
    'jacobi',
    example,
    '--nodes 4 --am-size 32KiB --ways 4 -- 4 6',
    '--nodes 3 --block-size 4KiB -- 4 6',
  ],
])('%s prints what its native build prints, on both engines and under loss', expectNativeOutput);

describe('the machine under a C program', () => {
  const jacobi = (...parts) => passing([example('jacobi')], '--engine sim --seed 1', ...parts);

  test('spreads the threads over the nodes, and replays to the same hash', async () => {
    const [first, second] = [await jacobi('-- 4 3'), await jacobi('-- 4 3')];
    expect(first.traceHash).toBe(second.traceHash);
    // 16 rows of 64 points, for 3 sweeps.
    for (const node of first.nodes) expect(node.writes).toBeGreaterThan(16 * 64 * 3);
    expect(first.totals.barriers).toBe(4 * 3);
    expect(first.totals.invalidations).toBeGreaterThan(0);
  });

  test('counts each access, and charges for it and for the arithmetic', async () => {
    const free = '--nodes 1 --cost hit=0 --cost cycle=1';
    const [few, more] = [await jacobi(free, '-- 1 2'), await jacobi(free, '-- 1 12')];
    const points = 10 * 64 * 64;
    const perPoint = (read) => (read(more) - read(few)) / points;
    expect(perPoint(({ totals }) => totals.writes)).toBeCloseTo(1, 1);
    expect(perPoint(({ totals }) => totals.reads)).toBeCloseTo(4, 1);
    const again = await passing([example('jacobi')], '--engine sim --seed 2', free, '-- 1 12');
    expect(Math.abs(again.totals.writes - more.totals.writes)).toBeLessThan(20);
    // Three additions and a multiplication at least, and some work on addresses.
    expect(perPoint(({ time }) => time.modelledNs)).toBeGreaterThan(4);
    expect(perPoint(({ time }) => time.modelledNs)).toBeLessThan(30);
  });

  test('relocates blocks, with either kind of recency', async () => {
    const alone = await jacobi('--nodes 1 -- 3 2 32');
    for (const recency of ['sampled', 'exact']) {
      const small = `--nodes 3 --block-size 256 --am-size 16KiB --recency ${recency} -- 3 2 32`;
      const { totals, memory, stdout } = await jacobi(small);
      expect(stdout).toBe(alone.stdout);
      expect(totals.relocations).toBeGreaterThan(0);
      expect(memory.pressure).toBe(memory.sharedBytes / (3 * 16 * 1024));
      expect(memory.pressure).toBeGreaterThan(0.4);
    }
  });

  test('starts a fault when a barrier completes', async () => {
    const { faults } = await jacobi(
      '--nodes 2 --fault partition:nodes=n1,barrier=2,for=1ms -- 2 3 8',
    );
    expect(faults[0].beganMs).toBeGreaterThan(0);
    const never = await jacobi('--nodes 2 --fault partition:nodes=n1,barrier=4,for=1ms -- 2 3 8');
    expect(never.faults[0].beganMs).toBeNull();
  });
});

describe('a C program that goes wrong', () => {
  const trouble = (how, machine = '--engine sim') =>
    floeJson('run', [own('trouble')], machine, '--nodes 2 --seed 1 --', how);

  test.each([
    ['null', /thread 1 on n1: a write through a null pointer, at 0x0\n +at poke\n +at culprit$/],
    ['wild', /on n1: a write through a wild pointer, at 0xc0000000\n +at poke/],
    ['frames', /on n1: a stack overflow\n +at descend/],
    ['calls', /on n1: a stack overflow\n +at recurse/],
    ['array', /on n1: a stack overflow\n +at spill/],
    ['divide', /on n1: an integer division by zero\n +at culprit/],
    ['trap', /on n1: a trap.*\n +at culprit/],
    ['abort', /on n1: it called abort\(\)[^]*at culprit/],
    ['assert', /on n1: .*trouble\.c:\d+: the assertion `zero == 1` failed in culprit/],
    ['free', /on n1: free\(\) or realloc\(\) was given a pointer that is not allocated/],
    ['exit', /exited with status 7 on n1/],
    ['return', /exited with status 3 on n0/],
  ])('by "%s" exits 1 and says where', async (how, message) => {
    const { status, result } = await trouble(how);
    expect(result.error).toEqual({ kind: 'program', message: expect.stringMatching(message) });
    expect({ status, stdout: result.stdout }).toEqual({ status: 1, stdout: 'before\n' });
  });

  test('by spinning on a variable that the compiler reads once is told so', async () => {
    expect((await trouble('spin')).result.error.message).toMatch(/thread 1 .*empty loop.*volatile/);
  });

  test.each(['sim', 'cluster'])(
    'by deadlock is told who waits for what, under %s',
    async (engine) => {
      const { status, result } = await trouble('deadlock', `--engine ${engine}`);
      expect(status).toBe(3);
      expect(result.error.message.split('\n  ')).toEqual([
        'the program is deadlocked.',
        'main (n0) waits for thread 1 to end.',
        'thread 1 (n1) waits for the mutex "first", held by main.',
      ]);
    },
  );

  test.each(['sim', 'cluster'])(
    'by deadlock is told so even if a cache of one line makes its node poll, under %s',
    async (engine) => {
      const machine = `--engine ${engine} --nodes 4 --protocol cc-numa --cache-size 1KiB`;
      const { status, result } = await floeJson('run', [own('trouble')], machine, '-- deadlock');
      expect(status).toBe(3);
      expect(result.error.message).toMatch(
        /^the program is deadlocked.\s+main \(n0\) waits for thread 1 to end.\s+thread 1 \(n1\) waits for the mutex "first"/,
      );
    },
  );

  test.each(['sim', 'cluster'])(
    'by outgrowing the machine is told so, under %s',
    async (engine) => {
      const { status, result } = await trouble('fill', `--engine ${engine} --am-size 64KiB`);
      expect({ status, kind: result.error.kind }).toEqual({ status: 3, kind: 'out-of-memory' });
      expect(result.error.message).toMatch(/--am-size/);
    },
  );
});

test.each(['sim', 'cluster'])('under %s, C reads input and keeps to its folder', async (engine) => {
  // The files of a standing cluster's job are the client's, and not the launcher's.
  const { env } = engine === 'sim' ? {} : (await serve('--local --nodes 2 --port 0')).client;
  const root = folder({ 'secret.txt': '1000', 'work/a.txt': '10 20\n', 'work/b.txt': '5\n' });
  const cwd = join(root, 'work');
  const paths = [
    'a.txt',
    join(cwd, 'b.txt'),
    'none.txt',
    '../secret.txt',
    join(root, 'secret.txt'),
  ];
  const run = startFloe('run --json --nodes 2 --engine', engine, [own('files'), '--', ...paths], {
    cwd,
    env,
  });
  run.child.stdin.end('1 2 3\n'.repeat(1000));
  const { stdout, stderr } = await run.ended;
  expect(JSON.parse(stdout).stdout.split('\n')).toEqual([
    'a.txt has 13 bytes',
    `${paths[1]} has 9 bytes`,
    'none.txt: No such file or directory',
    '../secret.txt: Permission denied',
    `${paths[4]}: Permission denied`,
    '',
  ]);
  expect(stderr).toMatch(/"\.\.\/secret\.txt" is outside the working folder[^]*done\n$/);
  expect(readFileSync(join(cwd, 'a.txt'), 'utf8')).toBe('10 20\n= 6030\n');
  expect(readFileSync(join(cwd, 'out/sum'), 'utf8')).toBe('6035\n');
});
