/** Fibonacci by plain recursion: one task for each call and one for each addition, all born on node 0. */
import { defineTasks, type Continuation } from 'floe-dsm';
import { requireWhole } from '../ranges.ts';

export default defineTasks({
  /** `grain` is the cycles of work that each call stands for. */
  params: { n: 15, grain: 0 },

  layout(_heap, { n, grain }) {
    requireWhole('n', n, 0, 35);
    requireWhole('grain', grain, 0, 1e9);
  },

  threads: {
    fib: {
      arity: 2,
      run([n, result]: [number, Continuation], task) {
        task.compute(task.params.grain);
        if (n < 2) return task.apply(result, n);
        const [left, right, sum] = task.create('add');
        task.apply(sum!, result);
        task.spawn('fib', [n - 1, left]);
        task.spawn('fib', [n - 2, right]);
      },
    },
    add: {
      arity: 3,
      run: ([left, right, result]: [number, number, Continuation], task) =>
        task.apply(result, left + right),
    },
  },

  main: ({ n }) => ['fib', n],

  verify(_shared, { n }, output: number) {
    let [expected, next] = [0, 1];
    for (let step = 0; step < n; step++) [expected, next] = [next, expected + next];
    if (output !== expected) throw new Error(`fib(${n}) is ${output}, not ${expected}`);
  },
});
