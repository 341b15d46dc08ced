import { describe, expect, test } from 'vitest';
import { scriptedDirectories, X } from '../../test/scripted-directories.ts';
import { Tree } from './tree.ts';

/** The root is 1, leaves 4 and 5 are under 2, and leaves 6 and 7 are under 3. */
function writtenAt(leaf, value, options) {
  const tree = scriptedDirectories(options);
  tree.write(leaf, value).settle();
  return tree;
}

function sharedBy(leaves, options) {
  const tree = writtenAt(6, 60, options);
  for (const leaf of leaves) tree.read(leaf).settle();
  return tree;
}

describe('the tree', () => {
  test("an ancestor takes its low digits from the block's number", () => {
    const tree = new Tree(16, 4);
    expect([0, 1, 2].map((level) => tree.hostOf(6, level, 11))).toEqual([6, 7, 11]);
  });

  test.each([1, 3, 5, 7, 10])('of %i nodes has every child point back to its parent', (nodes) => {
    const tree = new Tree(nodes, 3);
    for (let block = 0; block < nodes; block++) {
      for (let level = 1; level <= tree.height; level++) {
        expect(tree.hostOf(block, level, block)).toBe(block);
        for (let leaf = 0; leaf < nodes; leaf++) {
          const child = tree.childTowards(leaf, level);
          const host = tree.hostOf(leaf, level, block);
          expect(tree.hostOfChild(host, level, child, block)).toBe(
            tree.hostOf(leaf, level - 1, block),
          );
        }
      }
    }
  });
});

describe('reads', () => {
  test('an untouched block is zero', () => {
    const tree = scriptedDirectories();
    tree.read(4).settle();
    expect(tree.seen[4]).toBe(0);
  });

  test('a read climbs to a directory that knows a copy, and the value comes directly', () => {
    const tree = sharedBy([]);
    expect(tree.read(5).settle()).toEqual([
      '5 → 2 flcfr',
      '2 → 1 flcfr',
      '1 → 3 r',
      '3 → 6 r',
      '6 → 5 rd',
      '5 → 2 cv',
      '2 → 1 cv',
    ]);
    expect(tree.seen[5]).toBe(60);
    expect(tree.states()).toEqual({
      1: 'Exclusive',
      2: 'Shared',
      3: 'Shared',
      5: 'Readable',
      6: 'Owner',
    });
  });

  test('a copy next door spares the root', () => {
    expect(sharedBy([5]).read(7).settle()).toEqual([
      '7 → 3 flcfr',
      '3 → 6 r',
      '6 → 7 rd',
      '7 → 3 cv',
    ]);
  });

  test('two reads combine, and one confirmation reaches the root', () => {
    const tree = sharedBy([]);
    expect(tree.read(5).read(4).settle()).toEqual([
      '5 → 2 flcfr',
      '4 → 2 flcfr',
      '2 → 1 flcfr',
      '1 → 3 r',
      '3 → 6 r',
      '6 → 5 rd',
      '5 → 2 cv',
      '2 → 4 rd',
      '2 → 1 cv',
      '4 → 2 cv',
    ]);
    expect(tree.seen).toMatchObject({ 4: 60, 5: 60 });
    expect(tree.total('combinedReads')).toBe(1);
  });

  test('a read is redirected if the chosen copy is evicted under it', () => {
    const tree = sharedBy([5]).read(4).deliver('4 → 2 flcfr').evict(5);
    expect(tree.settle()).toEqual([
      '4 → 2 flcfr',
      '2 → 5 r',
      '5 → 2 ta',
      '5 → 2 rflcfr',
      '2 → 1 uncv',
      '2 → 1 rflcfr',
      '1 → 3 r',
      '3 → 6 r',
      '6 → 4 rd',
      '4 → 2 cv',
      '2 → 1 cv',
    ]);
    expect(tree.seen[4]).toBe(60);
    tree.expectAtRest();
  });
});

describe('writes', () => {
  test('a write locks the subtree of all copies, and hears from each', () => {
    const tree = sharedBy([5, 7]);
    expect(tree.write(4, 40).settle()).toEqual([
      ...['4 → 2 flcfw', '2 → 1 flcfw'],
      ...['1 → 2 l', '1 → 3 l', '2 → 4 l', '2 → 5 l', '3 → 6 l', '3 → 7 l'],
      ...['4 → 2 a1', '5 → 2 a', '6 → 4 swo', '6 → 3 a', '7 → 3 a', '2 → 1 a1', '3 → 1 a'],
      ...['1 → 2 wo', '2 → 4 wo'],
    ]);
    expect(tree.states()).toEqual({ 1: 'Exclusive', 2: 'Exclusive', 4: 'Writable' });
  });

  test('a write next to the only copy spares the root', () => {
    expect(writtenAt(4, 40).write(5, 50).settle()).toEqual([
      ...['5 → 2 flcfw', '2 → 4 l', '2 → 5 l'],
      ...['4 → 5 swo', '4 → 2 a', '5 → 2 a1', '2 → 5 wo'],
    ]);
  });

  test('two writes to different words both survive', () => {
    const tree = sharedBy([5]);
    tree.write(4, 40).write(7, 70, { word: 1 }).settle();
    tree.expectAtRest();
    tree.read(5).read(6, { word: 1 }).settle();
    expect(tree.seen).toMatchObject({ 5: 40, 6: 70 });
  });

  test('while locks are held up, holders still hit, and new readers wait at a locked entry', () => {
    const tree = sharedBy([]);
    tree.write(4, 40).settle('3 → 6 l');
    expect(tree.read(6).seen[6]).toBe(60);
    expect(tree.read(5).read(7).settle('3 → 6 l')).toEqual(['5 → 2 flcfr', '7 → 3 flcfr']);
    tree.settle();
    expect(tree.seen).toMatchObject({ 5: 40, 7: 40 });
  });

  test('a read that the write waits for gets the old value from the writer', () => {
    const race = sharedBy([5]).read(4).deliver('4 → 2 flcfr').evict(5).write(7, 70);
    race.settle('5 → 2 rflcfr', '5 → 2 a');
    expect(race.isBusy(7)).toBe(true);
    expect(race.settle()).toContain('7 → 4 rd');
    expect(race.seen[4]).toBe(60);
    expect(race.states()).toEqual({ 1: 'Exclusive', 3: 'Exclusive', 7: 'Writable' });
  });

  test.each([
    [undefined, 50],
    ['as-printed', 60],
  ])('with mutant %s, a read between wo and a late swo returns %i', (mutant, value) => {
    const tree = sharedBy([5], { mutant });
    tree.write(5, 50).settle('6 → 5 swo');
    tree.read(7).settle('6 → 5 swo');
    tree.settle();
    expect(tree.read(7).seen[7]).toBe(value);
  });
});

describe('test-and-set', () => {
  test('fails where the word is, and leaves everything as it was', () => {
    const tree = writtenAt(4, 40);
    const before = tree.states();
    expect(tree.testAndSet(5).settle()).toEqual(['5 → 2 flcft', '2 → 4 rt', '4 → 5 tf']);
    expect(tree.seen[5]).toBe(40);
    expect(tree.states()).toEqual(before);
  });

  test('of a zero word goes on as a write, which the holder begins', () => {
    const tree = writtenAt(4, 40);
    expect(tree.testAndSet(5, undefined, { word: 1 }).settle()).toEqual([
      ...['5 → 2 flcft', '2 → 4 rt', '4 → 2 flcfw', '2 → 4 l', '2 → 5 l'],
      ...['4 → 5 swo', '4 → 2 a', '5 → 2 a1', '2 → 5 wo'],
    ]);
    expect([tree.seen[5], tree.states()[5]]).toEqual([0, 'Writable']);
    expect(tree.read(5, { word: 1 }).seen[5]).toBe(5);
  });

  test('by every leaf at once succeeds once', () => {
    const tree = writtenAt(6, 0);
    tree.read(7).settle();
    for (const leaf of tree.leaves) tree.testAndSet(leaf);
    tree.settle();
    const [winner, ...others] = tree.leaves.toSorted((a, b) => tree.seen[a] - tree.seen[b]);
    expect([winner, ...others].map((leaf) => tree.seen[leaf])).toEqual([0, winner, winner, winner]);
  });

  test('fails at the owner with no message, and the block survives', () => {
    const tree = sharedBy([5]);
    expect(tree.testAndSet(6).settle()).toEqual([]);
    expect([tree.seen[6], tree.states()[6]]).toEqual([60, 'Owner']);
  });
});

describe('replacement', () => {
  const Y = { block: 0 };
  const aboutOwnership = (lines) => lines.filter((line) => /TakeOver|swo/.test(line));

  test('a copy is dropped before an owned block, and its entries go with it', () => {
    const tree = sharedBy([5], { ways: 2 });
    tree.write(5, 1, { block: 1 }).settle();
    expect(tree.read(5, Y).settle()).toEqual(expect.arrayContaining(['5 → 2 ta', '2 → 1 ta']));
    expect(tree.states()).toEqual({ 1: 'Exclusive', 3: 'Shared', 6: 'Owner' });
  });

  test("an owned block goes to its root's node by a null write, and takes no frame there", () => {
    const tree = writtenAt(5, 50);
    tree.write(6, 1, { block: X + 4 }).settle();
    expect(aboutOwnership(tree.read(5, Y).settle())).toEqual(['5 → 6 TakeOver', '5 → 6 swo']);
    expect(tree.states()).toEqual({ 1: 'Exclusive', 3: 'Exclusive', 6: 'Writable' });
    expect(tree.read(6, { block: X + 4 }).seen[6]).toBe(1);
    expect(tree.total('relocations')).toBe(1);
    tree.read(7).settle();
    expect(tree.seen[7]).toBe(50);
  });

  test("the root's node spills and reloads its own blocks with no message", () => {
    const tree = writtenAt(6, 60);
    expect(
      tree
        .write(6, 1, { block: X + 4 })
        .read(6)
        .settle(),
    ).toEqual([]);
    expect([tree.seen[6], tree.total('evictions')]).toEqual([60, 2]);
  });

  test('a late TakeOver is harmless', () => {
    const tree = writtenAt(5, 50).evict(5);
    tree.write(4, 40).settle('5 → 6 TakeOver');
    tree.settle();
    expect(tree.read(6).seen[6]).toBe(40);
    tree.expectAtRest();
  });

  test('a miss waits while the pinned buffer is full', () => {
    const tree = scriptedDirectories();
    const blocks = [0, 1, 2, 3, 4, 5].map((at) => X + 4 * at);
    for (const block of blocks) tree.write(5, 1, { block }).settle('5 → 6 TakeOver');
    expect([tree.isBusy(5), tree.total('evictions')]).toEqual([true, 4]);
    tree.settle();
    expect([tree.isBusy(5), tree.total('relocations')]).toEqual([false, 5]);
  });
});
