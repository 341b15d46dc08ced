/** The entry point of an `Inspection`'s thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { describeThrown, isTasks, layOut, loadWorkload, type AnyWorkload } from '@floe/processor';
import type { LayoutQuestion, Outline } from './inspection.ts';

const safepoints = {
  left: 0,
  floor: new Int32Array(1),
  poll() {
    this.left = 2 ** 30;
  },
};

function unusable(): never {
  throw new Error('layout() can allocate shared memory but not use it; do that in run()');
}

const methods = (...names: string[]) => Object.fromEntries(names.map((name) => [name, unusable]));
const arrayMethods = methods('get', 'set', 'read', 'write', 'add', 'exchange', 'compareExchange');

async function answer(compute: () => unknown): Promise<void> {
  try {
    parentPort!.postMessage({ value: await compute() });
  } catch (thrown) {
    parentPort!.postMessage({ thrown: describeThrown(thrown) });
  }
}

function layoutOf(workload: AnyWorkload, question: LayoutQuestion): Outline {
  const params = { ...workload.params, ...question.params };
  const { layout } = layOut(
    workload,
    { ...question, params },
    {
      array: (_type, _region, length) => ({ length, ...arrayMethods }),
      cells: (_region, length) => ({ length, ...arrayMethods, ...methods('prefetch', 'any') }),
      lock: () => ({ acquire: unusable, release: unusable }),
    },
  );
  return isTasks(workload) ? { ...layout, threads: Object.keys(workload.threads) } : layout;
}

const isSettable = (value: unknown) =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

await answer(async () => {
  const workload = await loadWorkload(workerData as string, safepoints);
  parentPort!.once(
    'message',
    (question: LayoutQuestion) => void answer(() => layoutOf(workload, question)),
  );
  return Object.fromEntries(
    Object.entries(workload.params ?? {}).filter(([, value]) => isSettable(value)),
  );
});
