import { describe, expect, test } from 'vitest';
import { floe, floeJson, folder, passing, program, refusal } from './floe.ts';

describe.each(['cluster', 'sim'])('under %s', (engine) => {
  const on = (name, nodes) => [program(name), '--engine', engine, '--nodes', String(nodes)];

  test('a bakery lock, a spin on a flag and falsely shared bytes all work', async () => {
    const { output } = await passing(on('consistency.ts', 3), '-- --rounds 6');
    expect(output).toEqual({ total: 18, letter: 9, bytes: [60, 60, 60] });
  });

  test('arrays, atomics and locks work in a direct-mapped memory that is nearly full', async () => {
    const { output, totals } = await passing(
      on('operations.ts', 3),
      '--block-size 128 --ways 1 --pressure 0.9 --seed 1',
    );
    expect(output).toEqual([
      [180, -90, 5],
      [30, 30, 30],
    ]);
    expect(totals.lockAcquisitions).toBe(90);
    expect(totals.relocations).toBeGreaterThan(0);
  });

  test('a node in a private loop still serves a miss', async () => {
    expect((await passing(on('busy.ts', 2))).output).toBe(7);
  });

  test('what is printed before a barrier appears before what is printed after it', async () => {
    const { stdout, stderr } = await floe('run', on('talk.ts', 3));
    expect(stdout).toMatch(/^hello from 2\nhello from 1\nhello from 0\nPASS/);
    expect(stderr).toBe('an aside\n');
  });

  test('counters and times cover the measured region', async () => {
    const { nodes, time } = await passing(on('regions.ts', 2));
    expect(nodes[0]).toMatchObject({ reads: 4, readMisses: 4, writes: 0 });
    // A million cycles, and four misses of under 20 µs.
    expect(time.modelledNs).toBeGreaterThan(7.143e6);
    expect(time.modelledNs).toBeLessThan(7.143e6 + 80_000);
  });

  test('a deadlock says who waits for what', async () => {
    const { status, stderr, result } = await floeJson(
      'run',
      on('trouble.ts', 3),
      '-- --kind deadlock',
    );
    expect([status, result.verdict, result.error.kind]).toEqual([3, 'aborted', 'deadlock']);
    expect(stderr).toContain(
      'n0 and n2 wait for lock "queue", held by n1.\n  n1 waits at barrier 2.',
    );
  });

  test('a program that never ends is timed out', async () => {
    const { status, result } = await floeJson(
      'run',
      on('trouble.ts', 2),
      '--timeout 300ms -- --kind forever',
    );
    expect([status, result.error.kind]).toEqual([3, 'timeout']);
  });

  test('an index out of range names the node, the array and the line', async () => {
    const { status, result } = await floeJson('run', on('trouble.ts', 2), '-- --kind range');
    expect([status, result.verdict, result.error.kind]).toEqual([1, 'fail', 'program']);
    expect(result.error.message).toMatch(
      /n1: RangeError: index 10 .* "table.cells".*\n.*trouble.ts:9:/,
    );
  });
});

test.each([
  ['throw', 'program', /n1: no luck\n.*trouble.ts:8:44/],
  ['exit', 'program', /n1: the program called process.exit\(0\)/],
  ['verify', 'verification', /wrong answer\n.*trouble.ts:23:/],
])('a program that fails by %s exits 1', async (how, kind, message) => {
  const { status, result } = await floeJson(
    'run',
    [program('trouble.ts')],
    '--engine sim --nodes 2 -- --kind',
    how,
  );
  expect([status, result.error.kind]).toEqual([1, kind]);
  expect(result.error.message).toMatch(message);
});

test('it is enough for one node to mark a region, and with none all of run() counts', async () => {
  const run = (marking) =>
    passing([program('regions.ts')], '--engine sim --nodes 2 -- --marking', marking);
  const [marked, whole] = [await run('first'), await run('none')];
  expect(marked.totals).toMatchObject({ readMisses: 4, writeMisses: 0 });
  expect(marked.time.modelledNs / 7.143e6).toBeCloseTo(1, 1);
  expect(whole.totals.readMisses).toBeGreaterThanOrEqual(10);
  expect(whole.time.modelledNs / 7.143e6).toBeCloseTo(6, 0);
});

test('parameters take the types of their defaults, in any spelling', async () => {
  const { output, config } = await passing(
    [program('talk.ts')],
    '--engine sim --nodes 1 -- --GREETING=007 --loudly --max-turns -1e3',
  );
  expect(output.params).toEqual({ greeting: '007', loudly: true, maxTurns: -1000 });
  expect(config.params).toEqual(output.params);
  expect(output.big).toBe('18446744073709551616');
});

describe("a user's own file", () => {
  const workload = (run, before = '') =>
    `import { defineWorkload } from 'floe-dsm';\n${before}\nexport default defineWorkload({ layout: () => ({}), ${run} });\n`;

  test('imports other files and packages, in any encoding, with Floe not installed', async () => {
    const imports =
      "import { word } from './lib/word.js';\nimport base from 'base';\nconst n = await 2;";
    const cwd = folder({
      'MAIN.MJS': Buffer.from(
        `\uFEFF#!/usr/bin/env floe\n${workload('run: () => [word, base, n]', imports)}`.replaceAll(
          '\n',
          '\r\n',
        ),
        'utf16le',
      ),
      'lib/word.ts': "\uFEFFexport const word: string = 'naïve';",
      'node_modules/base/index.js': "module.exports = require('path').basename('/a/b');",
    });
    expect((await passing('MAIN.MJS --engine sim --nodes 1', { cwd })).output).toEqual([
      'naïve',
      'b',
      2,
    ]);
  });

  test('finds the files beside each module, whose errors still point at its own lines', async () => {
    const cwd = folder({
      'p.ts': workload('run: load', "import { load } from './lib/load.ts';"),
      'lib/load.ts':
        "import fs from 'fs';\ntype T = 1;\nexport function load() {\n  throw new Error(fs.readFileSync(new URL('./data.txt', import.meta.url), 'utf8'));\n}",
      'lib/data.txt': 'beside',
    });
    const { result } = await floeJson('run', 'p.ts --engine sim --nodes 1', { cwd });
    expect(result.error.message).toMatch(/n0: beside\n.*\(lib.load\.ts:4:9\)/);
  });

  test('cannot return a value that is nested without end', async () => {
    const cwd = folder({
      'p.ts': workload('run: () => Array(3000).fill(0).reduce((next) => ({ next }), {})'),
    });
    const { status, result } = await floeJson('run', 'p.ts --engine sim --nodes 1', { cwd });
    expect([status, result.error.message]).toEqual([
      1,
      expect.stringContaining('nested more than'),
    ]);
  });

  test.each([
    ['a syntax error', 'let a;\nlet b = ;', /p\.ts:2:9: Unexpected ";"/],
    ['a missing import', "import './gone.ts';", /p\.ts:1:8: Could not resolve/],
    [
      'an unknown export',
      "import { nope } from 'floe-dsm'; nope();",
      /in "floe-dsm" for import "nope"/,
    ],
    ['no default export', 'export const a = 1;', /no workload is exported/],
    ['an async run', workload('async run() {}'), /"run" must be an ordinary function/],
    [
      'a throw while loading',
      workload('run() {}', 'throw new Error("early");'),
      /early\n.*p\.ts:2:7/,
    ],
    [
      'a bad length',
      workload('run() {}').replace('() => ({})', '(heap) => heap.f64(1.5)'),
      /whole number.*\n.*p\.ts:3:/,
    ],
    [
      'binary content',
      Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0, 0, 0, 1]),
      /p\.ts: it is not a text file/,
    ],
  ])('with %s is refused', async (_what, source, message) => {
    expect(await refusal('run p.ts', { cwd: folder({ 'p.ts': source }) })).toMatch(message);
  });
});
