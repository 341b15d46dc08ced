import { writeFileSync } from 'node:fs';
import { extname, parse } from 'node:path';
import { InputError } from '@floe/machine';
import { COMPILER_FLAGS_HELP, compileSources } from '../c-program.ts';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import { textFlag, textOf, textsOf } from '../flags.ts';
import { interruption } from '../interruption.ts';

export const cc: Command = {
  usage: 'cc <files..>',
  description: 'Compile C once, for many runs',
  takesCompilerFlags: true,

  declare: (parser) =>
    parser
      .positional('files', { type: 'string', description: 'The .c files of one program' })
      .options({
        out: { ...textFlag('The .wasm file to write', 'named after the first source'), alias: 'o' },
      })
      .example('$0 cc main.c grid.c -I include -D SIZE=512 -o heat.wasm', '')
      .epilogue(COMPILER_FLAGS_HELP),

  async execute(flags) {
    const sources = textsOf(flags, 'files');
    const out = textOf(flags, 'out') ?? `${parse(sources[0]!.replace(/\.in$/i, '')).name}.wasm`;
    if (extname(out).toLowerCase() !== '.wasm')
      throw new InputError(`-o: ${out} must end in .wasm, which is how "floe run" knows it`);
    const { bytes } = await compileSources(
      sources,
      textsOf(flags, 'compilerFlags'),
      interruption(),
    );
    try {
      writeFileSync(out, bytes);
    } catch (error) {
      throw new InputError(`-o: cannot write ${out} (${(error as Error).message})`);
    }
    return ExitStatus.pass;
  },
};
