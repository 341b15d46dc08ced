/** Each `--case` is a way for tasks to go wrong, but for `chain`, which orders accesses by continuations. */
import { defineTasks } from 'floe-dsm';

const cases = {
  unknown: (task) => task.create('nobody'),
  badSlot: (task) => task.apply(task.create('pair')[2], 1),
  twice(task, result) {
    const [first] = task.create('pair');
    for (let writer = 0; writer < 2; writer++) task.spawn('send', [first, writer]);
    task.apply(result, 0);
  },
  twoResults: (task, result) => [1, 2].forEach((value) => task.spawn('send', [result, value])),
  throwing() {
    throw new Error('out of luck');
  },
  closure: (task, result) => task.apply(result, () => 1),
  noResult: (task) => task.apply(task.create('pair')[0], 1),
  leftover(task, result) {
    task.apply(task.create('pair')[1], 1);
    task.apply(result, 0);
  },
  flood(task) {
    for (let count = 0; count < 70_000; count++) task.create('pair');
  },
  endless: (task, result) => task.spawn('start', [result]),
  chain(task, result) {
    for (let cell = 0; cell < task.shared.length; cell++) task.spawn('step', [cell, 0, true]);
    task.apply(result, 'early');
  },
};

const STEPS = 4;

export default defineTasks({
  params: { case: 'chain' },
  layout: (heap) => heap.i32(24),
  threads: {
    start: { arity: 1, run: ([result], task) => cases[task.params.case](task, result) },
    pair: { arity: 2, run() {} },
    send: { arity: 2, run: ([to, value], task) => task.apply(to, value) },
    step: {
      arity: 3,
      run([cell, step], task) {
        if (step === STEPS) return;
        const [where, value] = task.create('increment');
        task.apply(where, { cell, step });
        task.load(task.shared, cell, value);
      },
    },
    increment: {
      arity: 2,
      run([{ cell, step }, value], task) {
        const [nextCell, nextStep, stored] = task.create('step');
        task.apply(nextCell, cell);
        task.apply(nextStep, step + 1);
        task.store(task.shared, cell, value + 1, stored);
      },
    },
  },
  main: () => ['start'],
  verify(cells) {
    for (let cell = 0; cell < cells.length; cell++)
      if (cells.get(cell) !== STEPS) throw new Error(`cell ${cell} is ${cells.get(cell)}`);
  },
});
