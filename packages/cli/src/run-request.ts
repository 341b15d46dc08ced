/** Works out what `floe run` has been asked for, from its flags and any saved configuration. */
import { basename } from 'node:path';
import {
  configure,
  InputError,
  optionNames,
  paramsInWords,
  quoted,
  readConfigFile,
  readSettings,
  resolveFaults,
  type CommandLine,
  type Config,
  type GivenParam,
} from '@floe/machine';
import { isCProgram } from './c-program.ts';
import { isDataflow } from './dataflow-program.ts';
import { givenFaults } from './fault-flags.ts';
import { givenIn, textOf, textsOf, type Flags } from './flags.ts';
import { presetParams } from './prepare-job.ts';

export type Request = { program: string; config: Config } & (
  { params: GivenParam[] } | { commandLine: CommandLine } | { arguments: string[] }
);

export function readRequest(flags: Flags): Request {
  const path = textOf(flags, 'config');
  const file = path === undefined ? undefined : readConfigFile(path);
  const named = textsOf(flags, 'program');
  const program = named[0] ?? file?.program;
  if (program === undefined)
    throw new InputError(
      'name a program to run, as in "floe run fft"; "floe list" shows the built-in ones',
    );
  const config = configure(file?.settings ?? {}, readSettings(givenIn(flags, optionNames)));
  const faults = givenFaults(flags);
  config.faults = resolveFaults(faults.length > 0 ? faults : (file?.faults ?? []), config.nodes);

  // Saved parameters belong to the program that they were saved with.
  const saved = file && sameProgram(file.program ?? program, program) ? file : undefined;
  const words = (flags['--'] as string[] | undefined) ?? [];
  const compilerFlags = textsOf(flags, 'compilerFlags');
  const preset = presetParams(program, textOf(flags, 'preset'));
  if (isCProgram(program)) {
    const earlier = saved?.commandLine ?? {};
    const commandLine = {
      sources: named.length > 1 ? named : [program, ...(earlier.sources?.slice(1) ?? [])],
      compilerFlags: compilerFlags.length > 0 ? compilerFlags : (earlier.compilerFlags ?? []),
      arguments: words.length > 0 ? words : (earlier.arguments ?? []),
    };
    return { program, config, commandLine };
  }
  const extra = named[1] ?? compilerFlags[0];
  if (extra !== undefined)
    throw new InputError(
      `${quoted(extra)} is unexpected: only C takes several files and compiler flags. A program's own parameters go after "--"`,
    );
  if (isDataflow(program))
    return {
      program,
      config,
      arguments: words.length > 0 ? words : (saved?.commandLine.arguments ?? []),
    };
  return {
    program,
    config,
    params: [...(saved?.params ?? []), ...preset, ...paramsInWords(words)],
  };
}

const sameProgram = (a: string, b: string) =>
  basename(a).toLowerCase() === basename(b).toLowerCase();
