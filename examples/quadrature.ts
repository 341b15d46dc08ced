/** Integrates √x by halving each interval until it is flat enough. Nobody knows beforehand where the work is. */
import { defineTasks, type Continuation } from 'floe-dsm';

const trapezium = (from: number, to: number) =>
  ((Math.sqrt(from) + Math.sqrt(to)) * (to - from)) / 2;

export default defineTasks({
  params: { tolerance: 1e-8 },

  threads: {
    area: {
      arity: 3,
      run([from, to, result]: [number, number, Continuation], task) {
        const middle = (from + to) / 2;
        const halves = trapezium(from, middle) + trapezium(middle, to);
        task.compute(5000); // As if the function were costly.
        if (Math.abs(halves - trapezium(from, to)) < task.params.tolerance)
          return task.apply(result, halves);
        const [left, right, sum] = task.create('add');
        task.apply(sum!, result);
        task.spawn('area', [from, middle, left]);
        task.spawn('area', [middle, to, right]);
      },
    },
    add: {
      arity: 3,
      run: ([left, right, result]: [number, number, Continuation], task) =>
        task.apply(result, left + right),
    },
  },

  main: () => ['area', 0, 1],
});
