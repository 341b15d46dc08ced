import { expect, test } from 'vitest';
import { scriptedMachine } from '../../test/scripted-machine.ts';
import { sComa } from './index.ts';

/** x and y make one page, z and u another, and v begins a third. */
const withPageFrames = (sets) => scriptedMachine(sComa, { sets, ways: 2 });

test('a miss is captured once however often it is retried, and never sees stale DRAM', () => {
  const machine = withPageFrames(2).write('n0', 'x', 7).forget();
  const { counters, frames } = machine.at('n2');
  for (let attempt = 0; attempt < 3; attempt++) {
    machine.startRead('n2', 'x');
    expect(frames.permission(0)).toBe('none');
  }
  expect(machine.pending()).toEqual(['n2 → n0 ReadRequest x']);
  expect(machine.settle().seen.n2).toBe(7);
  expect(counters.captures).toBe(1);
});

test('a page is allocated whole and filled by the line, and a reread needs no service processor', () => {
  const machine = withPageFrames(2).read('n2', 'x');
  expect(machine.read('n2', 'y').transcript()).toEqual([
    'n2 → n0 ReadRequest y',
    'n0 → n2 DataShared y',
  ]);
  machine.read('n2', 'z').read('n2', 'x');
  expect(machine.at('n2').counters).toMatchObject({ captures: 3, pageFaults: 2 });
});

test("a page's modified lines reach home before its frame is used again", () => {
  const machine = withPageFrames(1).write('n2', 'x', 7).write('n2', 'y', 8).startRead('n2', 'z');
  expect(machine.pending()).toEqual(['n2 → n0 WriteBack x', 'n2 → n0 WriteBack y']);
  machine.deliver('n2 → n0 WriteBack y', 'n0 → n2 WriteBackAck y', 'n2 → n0 WriteBack x');
  expect(machine.pending()).toEqual(['n0 → n2 WriteBackAck x']);
  expect(machine.settle().at('n2').counters.pageReplacements).toBe(1);
  expect(machine.read('n3', 'y').transcript()).toHaveLength(2);
  expect(machine.seen.n3).toBe(8);
});

test('the least recently used page goes, with all its lines, though other pages have gaps', () => {
  const machine = withPageFrames(2).read('n2', 'x').read('n2', 'z').read('n2', 'u');
  machine.read('n2', 'x').read('n2', 'v');
  expect(machine.at('n2').controller.copies()).toEqual([0, 4]);
});

test('a node takes no page frame for its own home memory', () => {
  const machine = withPageFrames(1).write('n0', 'x').write('n0', 'z').read('n0', 'v');
  expect(machine.at('n0').counters).toMatchObject({ pageFaults: 1, evictions: 0 });
});

test.each([
  // Of 1,000 frames, 800 are home memory.
  [{ sets: 125, ways: 8 }, 3200, 1024, { sets: 50, ways: 4 }, 1000],
  [{ sets: 125, ways: 8 }, 3200, 16_384, { sets: 200, ways: 1 }, 1000],
  [{ sets: 1, ways: 2 }, 6, 32, { sets: 4, ways: 128 }, 640],
  // A C program's address space.
  [{ sets: 8, ways: 8 }, 2 ** 22, 1024, { sets: 16, ways: 4 }, 64],
])(
  '%j, with %i blocks of %i bytes, leaves page frames %j',
  (asked, blocks, blockBytes, pages, frames) => {
    const { cache, memory } = sComa.divideMemory({ nodes: 4, ...asked }, { blocks, blockBytes });
    expect(cache).toMatchObject(pages);
    expect(memory.sets * memory.ways).toBe(frames);
  },
);
