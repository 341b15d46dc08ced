/** Each `--case` is a way for tasks to go wrong, but for `chain`, which orders accesses by continuations. */
import { defineTasks } from 'floe-dsm';

const cases = {
  unknown: (task) => task.create('nobody'),
  twice(task, result) {
    const [first] = task.create('pair');
    for (let writer = 0; writer < 2; writer++) task.spawn('send', [first, writer]);
    task.apply(result, 0);
  },
  throwing() {
    throw new Error('out of luck');
  },
  noResult: (task) => task.apply(task.create('pair')[0], 1),
  leftover(task, result) {
    task.apply(task.create('pair')[1], 1);
    task.apply(result, 0);
  },
  flood(task) {
    for (let count = 0; count < 70_000; count++) task.create('pair');
  },
  blocked(task) {
    task.spawn('await', []);
    task.spawn('pair', [1, 2]);
  },
  endless: (task, result) => task.spawn('start', [result]),
  chain(task, result) {
    for (let cell = 0; cell < task.shared.counts.length; cell++)
      task.spawn('step', [cell, 0, true]);
    task.apply(result, 'early');
  },
};

const STEPS = 4;

export default defineTasks({
  params: { case: 'chain' },
  layout: (heap) => ({ counts: heap.i32(24), late: heap.cells(1) }),
  setUp({ counts }, { memory }) {
    if (memory.columns !== 6) throw new Error(`frames have left ${memory.columns} of 8 columns`);
    memory.tint(counts, 'counts');
    memory.setColumns('counts', [5]);
  },
  threads: {
    start: { arity: 1, run: ([result], task) => cases[task.params.case](task, result) },
    pair: { arity: 2, run() {} },
    await: { arity: 0, run: (_, task) => task.shared.late.get(0) },
    send: { arity: 2, run: ([to, value], task) => task.apply(to, value) },
    step: {
      arity: 3,
      run([cell, step], task) {
        if (step === STEPS) return;
        const [where, value] = task.create('increment');
        task.apply(where, { cell, step });
        task.load(task.shared.counts, cell, value);
      },
    },
    increment: {
      arity: 2,
      run([{ cell, step }, value], task) {
        const [nextCell, nextStep, stored] = task.create('step');
        task.apply(nextCell, cell);
        task.apply(nextStep, step + 1);
        task.store(task.shared.counts, cell, value + 1, stored);
      },
    },
  },
  main: () => ['start'],
  verify({ counts }) {
    for (let cell = 0; cell < counts.length; cell++)
      if (counts.get(cell) !== STEPS) throw new Error(`cell ${cell} is ${counts.get(cell)}`);
  },
});
