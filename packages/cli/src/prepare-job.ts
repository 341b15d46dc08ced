import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import {
  at,
  extentsOf,
  InputError,
  listed,
  oneOf,
  quoted,
  readTextFile,
  resolveParams,
  sizeMemory,
  withProgramFrames,
  type Config,
  type GivenParam,
  type Job,
} from '@floe/machine';
import { bundle, fingerprintOf, Inspection, type Answer, type Region } from '@floe/toolchain';
import { workloads } from '@floe/workloads';

const EXTENSIONS = ['.ts', '.js', '.mjs', '.mts'];
const SOURCE_LIMIT_BYTES = 16 * 2 ** 20;

export interface PreparedJob {
  job: Job;
  regions: Region[];
  /** Makes the positions in an error message point at the user's own lines. */
  translate: (message: string) => string;
}

const builtInNamed = (program: string) =>
  workloads.find(({ name }) => name === program.toLowerCase());

export function presetParams(program: string, preset: string | undefined): GivenParam[] {
  if (preset === undefined) return [];
  const { presets = {} } = builtInNamed(program) ?? {};
  const names = Object.keys(presets);
  if (names.length === 0)
    throw new InputError(`--preset: ${program} has none; "floe list" shows the workloads that do`);
  const sizes = presets[at('--preset', () => oneOf(preset, names, 'preset'))]!;
  return Object.entries(sizes).map(([name, size]) => ({
    name,
    text: String(size),
    where: '--preset',
  }));
}

/** Builds a script and lays out its memory. All that can be refused before a run is refused here. */
export async function prepareJob(
  program: string,
  params: GivenParam[],
  config: Config,
  signal: AbortSignal,
): Promise<PreparedJob> {
  const builtIn = builtInNamed(program);
  const name = builtIn?.name ?? program;
  const bundled = await bundle(builtIn?.file ?? checkedFile(program), (path) =>
    readTextFile(path, SOURCE_LIMIT_BYTES),
  );
  const { code } = bundled;
  const translate = (message: string) => bundled.translate(message);

  const valueOf = <Value>(answer: Answer<Value>): Value => {
    if ('value' in answer) return answer.value;
    // A built-in workload throws only to refuse a parameter.
    throw new InputError(
      `${name}: ${builtIn ? answer.thrown.message : translate(withProgramFrames(answer.thrown))}`,
    );
  };
  const inspection = new Inspection(code, signal);
  try {
    const resolved = resolveParams(valueOf(await inspection.defaults()), params);
    const layout = valueOf(
      await inspection.layout({
        params: resolved,
        nodes: config.nodes,
        blockBytes: config.blockSize,
      }),
    );
    const { blocks, regions } = layout;
    const script = {
      kind: 'script' as const,
      name,
      code,
      params: resolved,
      blocks,
      extents: extentsOf(layout, config.blockSize),
      fingerprint: fingerprintOf(layout),
    };
    sizeMemory(config, script);
    return { job: { config, program: script }, regions, translate };
  } finally {
    inspection.close();
  }
}

function checkedFile(program: string): string {
  const choices = `a built-in workload (${listed(
    workloads.map(({ name }) => name),
    'or',
  )}) or a ${listed([...EXTENSIONS, '.c', '.wasm'], 'or')} file`;
  if (!EXTENSIONS.includes(extname(program).toLowerCase()))
    throw new InputError(`${quoted(program)} is not ${choices}`);
  if (!existsSync(program)) throw new InputError(`${program}: there is no such file`);
  return program;
}
