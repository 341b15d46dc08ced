/** Trees that are too deep or wide for the explorer, under random and very uneven delays. */
import { expect, test } from 'vitest';
import { scriptedDirectories, X } from '../../test/scripted-directories.ts';

const SCHEDULES = 50;
const ACCESSES = 60;

function runSchedule(seed, shape) {
  let state = seed + 1;
  const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
  const pick = (options) => options[below(options.length)];
  const tree = scriptedDirectories({ ...shape, pick });
  const evictions = pick([0, 3, 10]);
  const reads = pick([4, 8, 9]);
  const delays = new Map();
  /** Every value that the word has had, and how many there were when each leaf's access began. */
  const history = [0];
  const began = new Map();

  const access = (next) => (old) => {
    if (old !== history.at(-1)) throw new Error(`seed ${seed}: ${old} is out of date`);
    history.push(next(old));
    return history.at(-1);
  };
  const start = (leaf) => {
    began.set(leaf, history.length);
    const value = below(2) * history.length;
    if (below(10) < reads)
      tree.update(
        leaf,
        'read',
        access((old) => old),
      );
    else if (below(2))
      tree.update(
        leaf,
        'write',
        access(() => value),
      );
    else
      tree.testAndSet(
        leaf,
        access((old) => old || value),
      );
  };
  const retire = (leaf) => {
    if (!history.includes(tree.seen[leaf], began.get(leaf) - 1))
      throw new Error(`seed ${seed}: the word was never ${tree.seen[leaf]} during the access`);
    began.delete(leaf);
    if (tree.mayRead(leaf) && below(10) < evictions) tree.evict(leaf);
  };

  for (let now = 0, left = ACCESSES; left > 0 || tree.heads().length > 0; now++) {
    const leaf = pick(tree.leaves);
    if (left > 0 && !began.has(leaf) && below(4) === 0 && left--) start(leaf);
    else if (!began.has(leaf) && tree.mayRead(leaf) && below(50) < evictions) tree.evict(leaf);
    for (const letter of tree.heads()) {
      if (!delays.has(letter)) delays.set(letter, now + below(pick([2, 2, 2, 10, 40])));
      if (delays.get(letter) <= now) tree.arrive(letter);
    }
    for (const each of began.keys()) if (!tree.isBusy(each)) retire(each);
    if (now > 1e5) throw new Error(`seed ${seed} never ends`);
  }
  expect([...began.keys()], `seed ${seed}`).toEqual([]);
  tree.expectAtRest(X);
}

test.each([
  { nodes: 8, fanout: 2 },
  { nodes: 13, fanout: 2 },
  { nodes: 9, fanout: 3 },
  { nodes: 14, fanout: 3 },
])('every access finishes and is linearizable with %j', (shape) => {
  for (let seed = 0; seed < SCHEDULES; seed++) runSchedule(seed, shape);
});

test('the schedules find a read that is answered too early', () => {
  expect(() => {
    for (let seed = 0; seed < 200; seed++)
      runSchedule(seed, { nodes: 4, fanout: 2, mutant: 'early-read' });
  }).toThrow(/is out of date|was never|rules out/);
});
