import { expect, test } from 'vitest';
import { scriptedMachine } from '../../test/scripted-machine.ts';
import { ccNuma } from './index.ts';

const withTwoFrames = () => scriptedMachine(ccNuma, { ways: 2 });

test('a reread after the cache has dropped the line goes home again', () => {
  const machine = withTwoFrames().read('n2', 'x').read('n2', 'y').read('n2', 'z');
  expect(machine.read('n2', 'x').transcript()).toEqual([
    'n2 → n0 ReadRequest x',
    'n0 → n2 DataShared x',
  ]);
  expect(machine.at('n2').counters).toMatchObject({ captures: 4, evictions: 2 });
});

test('a modified victim is written back before the miss begins', () => {
  const machine = withTwoFrames().write('n2', 'x', 7).read('n2', 'y').read('n2', 'z');
  expect(machine.transcript()).toEqual([
    'n2 → n0 WriteBack x',
    'n0 → n2 WriteBackAck x',
    'n2 → n0 ReadRequest z',
    'n0 → n2 DataShared z',
  ]);
  expect(machine.read('n3', 'x').seen.n3).toBe(7);
});

test('home memory stays within reach, whatever the size of the cache', () => {
  const machine = withTwoFrames();
  for (const variable of 'xyzuxyzu') machine.write('n0', variable);
  expect(machine.at('n0').counters).toMatchObject({ captures: 4, evictions: 0 });
});

test('the cache has the size asked for, whatever the memory', () => {
  const { cache } = ccNuma
    .with({ 'cache-size': 16_384 })
    .divideMemory({ nodes: 4, sets: 1000, ways: 8 }, { blocks: 100, blockBytes: 1024 });
  expect(cache).toEqual({ nodes: 4, sets: 2, ways: 8 });
});
