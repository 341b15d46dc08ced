import { expect, test } from 'vitest';
import { passing } from './floe.ts';

test('fib(15) takes exactly 2,959 executions, on every process, under 5% loss', async () => {
  const result = await passing('fib --nodes 2 --fault drop:rate=0.05 -- --n 15');
  expect(result).toMatchObject({ output: 610, tasks: { executions: 2959 } });
  expect(result.totals.retransmits).toBeGreaterThan(0);
  for (const { tasks } of result.nodes) expect(tasks.executions).toBeGreaterThan(0);
});
