import { FIRST_ADDRESS, WASI_CALLS } from '@floe/processor';
import { ProgramError } from '../program-error.ts';
import { decodeFunction, UnsupportedInstruction } from '../wasm/decode.ts';
import { parseModule } from '../wasm/module.ts';
import { packExecutable, type DataSymbol } from './executable.ts';
import { runTool } from './llvm.ts';

/** The C library has these, but they could not work. */
const WITHHELD =
  /^(pthread_cancel|pthread_getattr_np|chdir|getcwd|sbrk|opendir|scandir|symlink|readlink|link|poll|select)$/;
const EMULATED = ['signal', 'mman', 'getpid'];

/** The linker's own messages are kept, for what they say about mending the program. */
export class LinkError extends ProgramError {
  constructor(readonly messages: string) {
    const lines = messages.split('\n').map((line) =>
      line
        .replace(/^wasm-ld: (error|warning): /, '')
        .replace(
          /undefined symbol: (\w+)/,
          '"$1" is not defined in the program, and is not supported by Floe',
        )
        .replace(
          /function signature mismatch: (\w+)/,
          '"$1" is called without its declaration, or with a wrong one',
        ),
    );
    super(['the program does not link.', ...new Set(lines)].join('\n  '));
  }
}

export interface ObjectFile {
  shown: string;
  bytes: Uint8Array;
}

export interface LinkRequest {
  objects: ObjectFile[];
  wrapped: string[];
  /** Printing these takes a slower `printf`. */
  longDoubles: boolean;
}

export async function link({ objects, wrapped, longDoubles }: LinkRequest): Promise<Uint8Array> {
  const files = Object.fromEntries(objects.map(({ bytes }, index) => [`/unit-${index}.o`, bytes]));
  const { output, made, messages } = await runTool(
    [
      ...['wasm-ld', '-o', '-', '--Map=map', '--no-entry', '--fatal-warnings', '--strip-debug'],
      ...[
        '--keep-section=name',
        '--no-stack-first',
        `--global-base=${FIRST_ADDRESS}`,
        '-zstack-size=16',
      ],
      ...['--export=errno', '--export=__data_end', '--no-demangle'],
      ...wrapped.map((symbol) => `--wrap=${symbol}`),
      ...Object.keys(files),
      '-L/usr/lib/wasm32-wasip1',
      ...(longDoubles ? ['-lc-printscan-long-double'] : []),
      ...EMULATED.map((library) => `-lwasi-emulated-${library}`),
      ...['-lc', '/usr/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a'],
    ],
    files,
  );
  if (!output)
    throw new LinkError(messages.replace(/\/unit-(\d+)\.o/g, (_, index) => objects[+index]!.shown));
  const map = Buffer.from(made.map!).toString();
  const withheld = [...map.matchAll(/\/libc\.a\(.*\):\((\w+)\)$/gm)].find(([, name]) =>
    WITHHELD.test(name!),
  );
  if (withheld)
    throw new ProgramError(`the program uses "${withheld[1]}", which is not supported by Floe`);
  checkLinked(output);
  return packExecutable(output, symbolsIn(map));
}

function checkLinked(bytes: Uint8Array): void {
  const module = parseModule(bytes);
  const { functions } = module.names;
  if (!functions.some((name) => name === 'main' || name === '__main_argc_argv'))
    throw new ProgramError('the program has no main()');
  const supplied: readonly string[] = WASI_CALLS;
  const stranger = module.imports.find(
    ({ module, name }) => module !== 'floe' && !supplied.includes(name),
  );
  if (stranger)
    throw new ProgramError(
      `the program needs the system call "${stranger.name}", which is not supported by Floe`,
    );
  for (let index = module.imports.length; index < module.functionTypes.length; index++) {
    try {
      decodeFunction(module, index);
    } catch (error) {
      if (!(error instanceof UnsupportedInstruction)) throw error;
      throw new ProgramError(
        `${functions[index]} uses the WebAssembly instruction ${error.message}, which is not supported by Floe`,
      );
    }
  }
}

/** A line of the linker's map gives an address, an offset and a size, and a symbol is indented most. */
function symbolsIn(map: string): DataSymbol[] {
  return [...map.matchAll(/^ *([\da-f]+) +[\da-f]+ +([\da-f]+) {17}(\w[\w.]*)$/gm)].map(
    ([, address, bytes, name]) => ({
      name: name!,
      address: parseInt(address!, 16),
      bytes: parseInt(bytes!, 16),
    }),
  );
}
