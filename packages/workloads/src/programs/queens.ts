/** Counts the ways to place queens, with a task for each partial board. Some branches die at once. */
import { defineTasks, type Continuation } from 'floe-dsm';
import { requireWhole } from '../ranges.ts';

const CYCLES_PER_BOARD = 30;

/** Which squares of the next row are attacked, as bit masks: down the files, and the two diagonals. */
type Board = [files: number, rising: number, falling: number];

/** Each way to put a queen on the next row. */
function successors([files, rising, falling]: Board, size: number): Board[] {
  const all = 2 ** size - 1;
  const boards: Board[] = [];
  for (let free = all & ~(files | rising | falling); free !== 0; free &= free - 1) {
    const queen = free & -free;
    boards.push([files | queen, ((rising | queen) << 1) & all, (falling | queen) >> 1]);
  }
  return boards;
}

function solutions(board: Board, size: number, visit: () => void): number {
  visit();
  if (board[0] === 2 ** size - 1) return 1;
  return successors(board, size).reduce((sum, next) => sum + solutions(next, size, visit), 0);
}

export default defineTasks({
  /** From row `depth` on, a task searches its whole branch itself. */
  params: { size: 9, depth: 3 },

  layout(_heap, { size, depth }) {
    requireWhole('size', size, 1, 14);
    requireWhole('depth', depth, 0, 14);
  },

  threads: {
    search: {
      arity: 3,
      run([board, row, result]: [Board, number, Continuation], task) {
        const { size, depth } = task.params;
        const visit = () => task.compute(CYCLES_PER_BOARD);
        const boards = row < depth ? successors(board, size) : [];
        if (boards.length === 0) return task.apply(result, solutions(board, size, visit));
        visit();
        let rest = result;
        for (const next of boards.slice(1)) {
          const [left, right, sum] = task.create('add');
          task.apply(sum!, rest);
          task.spawn('search', [next, row + 1, left]);
          rest = right!;
        }
        task.spawn('search', [boards[0], row + 1, rest]);
      },
    },
    add: {
      arity: 3,
      run: ([left, right, result]: [number, number, Continuation], task) =>
        task.apply(result, left + right),
    },
  },

  main: () => ['search', [0, 0, 0], 0],

  verify(_shared, { size }, output: number) {
    const expected = solutions([0, 0, 0], size, () => {});
    if (output !== expected) throw new Error(`${output} solutions were found, not ${expected}`);
  },
});
