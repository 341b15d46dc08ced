import { expect, test } from 'vitest';
import { checkHostMemory } from './host-memory.ts';

const MIB = 2 ** 20;
const job = (dataMiB) => ({
  config: { blockSize: MIB },
  program: { kind: 'script', blocks: dataMiB },
});

test('a machine is refused if its processes and data together outgrow the host', () => {
  const parts = ['node', 'node', 'router'];
  expect(() => checkHostMemory(parts, job(25), 100 * MIB)).not.toThrow();
  expect(() => checkHostMemory(parts, job(26), 100 * MIB)).toThrow(
    /101 MiB, of which 26 MiB.*--engine sim/,
  );
  expect(() => checkHostMemory(Array(20).fill('thread'), job(1), 100 * MIB)).toThrow(
    /fewer --nodes or/,
  );
});
