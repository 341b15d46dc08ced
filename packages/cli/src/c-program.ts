import { extname } from 'node:path';
import {
  compiledExtents,
  forProgram,
  InputError,
  quoted,
  readBinaryFile,
  readTextFile,
  sizeMemory,
  type CommandLine,
  type Config,
} from '@floe/machine';
import { compile, Executable, isCSource } from '@floe/toolchain';
import type { PreparedJob } from './prepare-job.ts';
import { ProgressLine } from './progress-line.ts';

const SOURCE_LIMIT_BYTES = 16 * 2 ** 20;
const EXECUTABLE_LIMIT_BYTES = 64 * 2 ** 20;

export const COMPILER_FLAGS_HELP =
  'For C: -D NAME[=VALUE], -U NAME, -I FOLDER, -O0 to -O3 (default -O2), -std=…, -W… and -w, as for gcc.';

const isExecutable = (path: string) => extname(path).toLowerCase() === '.wasm';
export const isCProgram = (path: string): boolean => isCSource(path) || isExecutable(path);

export async function compileSources(
  units: readonly string[],
  flags: readonly string[],
  signal: AbortSignal,
): Promise<Executable> {
  const stranger = units.find((path) => !isCSource(path));
  if (stranger !== undefined)
    throw new InputError(
      `${quoted(stranger)} is not a C source file, whose name ends in .c or .c.in. A program's own arguments go after "--"`,
    );
  const line = new ProgressLine();
  return compile({
    units,
    flags,
    signal,
    read: (path) => readTextFile(path, SOURCE_LIMIT_BYTES, 'latin1'),
    step: (text) => line.show(text),
    warn: (text) => line.print('stderr', `${text}\n`),
  }).finally(() => line.clear());
}

async function executableFor({ sources, compilerFlags }: CommandLine, signal: AbortSignal) {
  const name = sources[0]!;
  if (!isExecutable(name)) return compileSources(sources, compilerFlags, signal);
  if (sources.length + compilerFlags.length > 1)
    throw new InputError(
      `${name} is compiled already, and takes no other files or compiler flags. A program's own arguments go after "--"`,
    );
  return new Executable(readBinaryFile(name, EXECUTABLE_LIMIT_BYTES), name);
}

/** Checks that a C program compiles, and returns what changes when it does. */
export const compiledDigest = async (
  commandLine: CommandLine,
  signal: AbortSignal,
): Promise<string> =>
  Buffer.from((await executableFor(commandLine, signal)).bytes).toString('base64');

/** Compiles or loads a C program, and instruments it for a machine. */
export async function prepareCJob(
  commandLine: CommandLine,
  asked: Config,
  signal: AbortSignal,
): Promise<PreparedJob> {
  const config = forProgram(asked, 'threads');
  const name = commandLine.sources[0]!;
  const { plan } = sizeMemory(config, { kind: 'compiled' });
  const executable = await executableFor(commandLine, signal);
  const instrumented = executable.instrumentedFor(plan);
  const program = {
    kind: 'compiled' as const,
    name,
    ...commandLine,
    ...instrumented,
    extents: compiledExtents(executable.symbols, instrumented.image.endAddress, config),
  };
  return {
    job: { config, program },
    regions: [],
    translate: (message) => executable.translate(message),
  };
}
