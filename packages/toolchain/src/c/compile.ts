import { Worker } from 'node:worker_threads';
import { ProgramError } from '../program-error.ts';
import { CacheEntry } from './cache.ts';
import type { CompilerNews, CompilerOrders } from './build.ts';
import { Executable } from './executable.ts';
import { readCompilerFlags } from './flags.ts';
import { COMPILER_ENTRY, compilerIdentity, runtimeFiles } from './runtime.ts';
import { gatherSources } from './sources.ts';

/** Clang recurses deeply on long expressions. */
const COMPILER_LIMITS = { stackSizeMb: 64 };

export interface CompileRequest {
  units: readonly string[];
  flags: readonly string[];
  read: (path: string) => string;
  signal: AbortSignal;
  step: (text: string) => void;
  warn: (text: string) => void;
}

/** Compiles and links C, unless the cache has the outcome. Only then is the compiler loaded. */
export async function compile(request: CompileRequest): Promise<Executable> {
  const { units, read } = request;
  const { forClang: flags, folders } = readCompilerFlags(request.flags);
  const orders = { sources: gatherSources(units, folders, flags, read), flags };
  const entry = new CacheEntry(compilerIdentity(), runtimeFiles(), orders);
  let bytes = entry.read();
  if (!bytes) entry.write((bytes = await compileAside(orders, request)));
  return new Executable(bytes, units[0]!);
}

function compileAside(
  orders: CompilerOrders,
  { signal, step, warn }: CompileRequest,
): Promise<Uint8Array> {
  signal.throwIfAborted();
  const worker = new Worker(COMPILER_ENTRY, {
    workerData: orders,
    resourceLimits: COMPILER_LIMITS,
  });
  return new Promise<Uint8Array>((resolve, reject) => {
    worker.on('message', (news: CompilerNews) => {
      if (news.kind === 'done') resolve(news.bytes);
      else if (news.kind === 'refused') reject(new ProgramError(news.text));
      else (news.kind === 'step' ? step : warn)(news.text);
    });
    worker.on('error', (error) =>
      reject(new ProgramError(`the C compiler failed: ${error.message}`)),
    );
    signal.addEventListener('abort', () => reject(signal.reason as Error));
  }).finally(() => void worker.terminate());
}
