import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { checksum, matrix, multiplyPlain, rowsOf } from '../programs/multiply.js';

if (isMainThread) {
  const [size, rounds, threads] = process.argv.slice(2).map(Number);
  const matrices = [0, 1, 2].map(() => new Float64Array(new SharedArrayBuffer(8 * size * size)));
  for (const each of matrices) each.set(matrix(size));
  const workers = Array.from({ length: threads }, (_, id) => {
    const workerData = { matrices, size, rows: rowsOf(id, threads, size) };
    return new Worker(new URL(import.meta.url), { workerData });
  });
  const multiply = (times) =>
    Promise.all(workers.map((worker) => (worker.postMessage(times), once(worker, 'message'))));
  await multiply(process.argv[5] === 'warm' ? 1 : 0);
  const began = performance.now();
  await multiply(rounds);
  console.log(JSON.stringify({ ms: performance.now() - began, checksum: checksum(matrices[2]) }));
  process.exit();
}
parentPort.on('message', (rounds) => {
  const { matrices, size, rows } = workerData;
  for (let round = 0; round < rounds; round++) multiplyPlain(...matrices, size, ...rows);
  parentPort.postMessage('done');
});
