import { CacheEntry } from './cache.ts';
import type { ObjectFile } from './link.ts';
import { runTool, type Files, type Outcome } from './llvm.ts';
import { compilerIdentity, runtimeFiles } from './runtime.ts';

const COMMON = [
  ...['-O2', '-matomics', '-mbulk-memory', '-isystem', '/floe/include', '-D__FLOE__'],
  ...['PROCESS_CLOCKS', 'SIGNAL', 'MMAN', 'GETPID'].map((part) => `-D_WASI_EMULATED_${part}`),
  // The benchmarks of this field pun their types, and a null pointer should fault and not vanish.
  ...['-fno-strict-aliasing', '-fno-delete-null-pointer-checks'],
  // Code written for a 64-bit `long` often overflows ours, and then keeps only the low bits.
  '-fwrapv',
  // A spin that the optimiser has emptied must not just vanish, and every stack frame must be checked.
  ...['-fno-finite-loops', '-Xclang', '-disable-red-zone'],
  // gcc 12 only warns of these.
  ...['implicit-function-declaration', 'implicit-int', 'int-conversion', 'return-mismatch']
    .concat('incompatible-pointer-types', 'incompatible-function-pointer-types')
    .map((warning) => `-Wno-error=${warning}`),
  ...['-Wno-unknown-warning-option', '-Wno-deprecated-non-prototype'],
];

export const runtime = runtimeFiles();

export function clang(words: string[], files: Files): Promise<Outcome> {
  return runTool(['clang', '-c', '-o', '-', ...COMMON, ...words], { ...runtime, ...files });
}

/** As one unit, since each start of the compiler is slow. */
export async function compileRuntime(): Promise<ObjectFile> {
  const shown = "Floe's runtime";
  const entry = new CacheEntry(compilerIdentity(), runtime);
  const cached = entry.read();
  if (cached) return { shown, bytes: cached };
  const parts = Object.keys(runtime).filter((path) => path.endsWith('.c'));
  const whole = { '/runtime.c': parts.map((path) => `#include "${path}"\n`).join('') };
  const { output, messages } = await clang(['-D_GNU_SOURCE', '-fno-builtin', '/runtime.c'], whole);
  if (!output) throw new Error(messages);
  entry.write(output);
  return { shown, bytes: output };
}
