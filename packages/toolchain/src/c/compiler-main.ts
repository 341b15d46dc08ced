/** The entry point of the thread that compiles, so that the command can be interrupted meanwhile. */
import { setFlagsFromString } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { ProgramError } from '../program-error.ts';
import { CacheEntry } from './cache.ts';
import { link, type ObjectFile } from './link.ts';
import { runTool, type Files } from './llvm.ts';
import { expandParmacs, usesParmacs } from './parmacs.ts';
import { compilerIdentity, runtimeFiles, wrappedFunctions } from './runtime.ts';
import type { Sources } from './sources.ts';

export interface CompilerOrders {
  sources: Sources;
  flags: string[];
}

export type CompilerNews =
  { kind: 'step' | 'warning' | 'refused'; text: string } | { kind: 'done'; bytes: Uint8Array };

const COMMON = [
  ...['-O2', '-matomics', '-mbulk-memory', '-isystem', '/floe/include', '-D__FLOE__'],
  ...['PROCESS_CLOCKS', 'SIGNAL', 'MMAN', 'GETPID'].map((part) => `-D_WASI_EMULATED_${part}`),
  // The benchmarks of this field pun their types, and a null pointer should fault and not vanish.
  ...['-fno-strict-aliasing', '-fno-delete-null-pointer-checks'],
  // Code written for a 64-bit `long` often overflows ours, and then keeps only the low bits.
  '-fwrapv',
  // gcc 12 only warns of these.
  ...['implicit-function-declaration', 'implicit-int', 'int-conversion', 'return-mismatch']
    .concat('incompatible-pointer-types', 'incompatible-function-pointer-types')
    .map((warning) => `-Wno-error=${warning}`),
  ...['-Wno-unknown-warning-option', '-Wno-deprecated-non-prototype'],
];

// Clang is huge and runs briefly. Optimising all that gets warm in it would double the work.
setFlagsFromString('--wasm-tiering-budget=200000000');

const tell = (news: CompilerNews) => parentPort!.postMessage(news);
const runtime = runtimeFiles();

async function compileUnit(shown: string, words: string[], files: Files): Promise<ObjectFile> {
  tell({ kind: 'step', text: `compiling ${shown}` });
  const { made, messages } = await runTool(['clang', '-c', '-o', 'unit', ...COMMON, ...words], {
    ...runtime,
    ...files,
  });
  if (!made) throw new ProgramError(`${shown} does not compile.\n${messages}`);
  if (messages) tell({ kind: 'warning', text: messages });
  return { shown, bytes: made.unit! };
}

/** As one unit, since each start of the compiler is slow. */
async function compileRuntime(): Promise<ObjectFile> {
  const shown = "Floe's runtime";
  const entry = new CacheEntry(compilerIdentity(), runtime);
  const cached = entry.read();
  if (cached) return { shown, bytes: cached };
  const parts = Object.keys(runtime).filter((path) => path.endsWith('.c'));
  const whole = { '/runtime.c': parts.map((path) => `#include "${path}"\n`).join('') };
  const object = await compileUnit(shown, ['-D_GNU_SOURCE', '-fno-builtin', '/runtime.c'], whole);
  entry.write(object.bytes);
  return object;
}

async function build({
  sources: { files, units, folders },
  flags,
}: CompilerOrders): Promise<Uint8Array> {
  const parmacs = usesParmacs(files);
  const texts = Object.fromEntries(
    files.map((file) => [
      file.path,
      `#line 1 ${JSON.stringify(file.shown)}\n${parmacs ? expandParmacs(file) : file.text}`,
    ]),
  );
  const words = [
    ...flags,
    ...folders.map((folder) => `-I${folder}`),
    ...(parmacs ? ['-include', 'floe-parmacs.h'] : []),
  ];
  const objects = [];
  for (const { shown, path } of files.slice(0, units))
    objects.push(await compileUnit(shown, [...words, '-x', 'c', path], texts));
  objects.push(await compileRuntime());
  tell({ kind: 'step', text: 'linking' });
  const longDoubles = files.some(({ text }) => /%[-+ #\d.*]*L[aefg]/i.test(text));
  return link({ objects, wrapped: wrappedFunctions(runtime), longDoubles });
}

try {
  tell({ kind: 'done', bytes: await build(workerData as CompilerOrders) });
} catch (error) {
  if (!(error instanceof ProgramError)) throw error;
  tell({ kind: 'refused', text: error.message });
}
