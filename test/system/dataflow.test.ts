import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exampleSource } from '../../packages/dataflow/test/assembly.ts';
import { interpret } from '../../packages/dataflow/test/reference.ts';
import { serve } from '../cluster.ts';
import { example, floe, floeJson, folder, passing } from '../floe.ts';

const SIZES = { sum: [30], fib: [9], matmul: [4], wavefront: [6], mesh: [4, 2] };

test.each([1, 4, 8])(
  "the examples give the reference's values on %i node processes, also under 5% loss",
  async (nodes) => {
    const cluster = await serve(`--local --port 0 --nodes ${nodes}`);
    await cluster.whole();
    for (const [name, args] of Object.entries(SIZES)) {
      const { output } = await interpret(exampleSource(name), { args, bound: 4 });
      for (const faults of [[], ['--fault', 'drop:rate=5%']]) {
        const words = [...faults, '--', ...args.map(String)];
        const result = await passing(
          [example(`${name}.id`)],
          `--nodes ${nodes}`,
          words,
          cluster.client,
        );
        expect([name, result.output]).toEqual([name, output]);
        expect(new Set(result.nodes.map(({ pid }) => pid)).size).toBe(nodes);
      }
    }
  },
);

test('chaos is masked, and a lost node is named', async () => {
  for (const seed of [1, 2, 3]) {
    const machine = `--engine sim --nodes 8 --fault chaos --seed ${seed}`;
    expect((await passing([example('wavefront.id')], machine, '-- 6')).output).toBe(1683);
  }
  const { status, result } = await floeJson(
    'run',
    [example('fib.id')],
    '--fault node-crash:node=n2,at=50ms -- 25',
  );
  expect([status, result.error]).toMatchObject([
    3,
    { kind: 'node-lost', message: expect.stringContaining('n2') },
  ]);
});

test('a sweep varies the machine and the arguments, and goes on past a machine that is refused', async () => {
  const out = folder();
  const machines = '--engine sim --nodes 2 --match ets,hash --place load,hash';
  await floe('sweep', [example('fib.id')], machines, ['--out', out], '-- 5,6');
  const [heading, ...rows] = readFileSync(join(out, 'results.csv'), 'utf8').trim().split('\n');
  expect(heading).toMatch(/match,place.*instructions.*peakTokens/);
  expect(rows.map((row) => /,(pass|refused),/.exec(row)[1]).join(' ')).toBe(
    'pass pass refused refused pass pass pass pass',
  );
});
