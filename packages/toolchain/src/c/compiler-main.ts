/** The entry point of the thread that compiles, so that the command can be interrupted meanwhile. */
import { setFlagsFromString } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { ProgramError } from '../program-error.ts';
import { build, type CompilerNews, type CompilerOrders } from './build.ts';

// Clang is huge and runs briefly. Optimising all that gets warm in it would double the work.
setFlagsFromString('--wasm-tiering-budget=200000000');

const tell = (news: CompilerNews) => parentPort!.postMessage(news);

try {
  tell({ kind: 'done', bytes: await build(workerData as CompilerOrders, tell) });
} catch (error) {
  if (!(error instanceof ProgramError)) throw error;
  tell({ kind: 'refused', text: error.message });
}
