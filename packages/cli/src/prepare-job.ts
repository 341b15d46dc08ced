import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import {
  at,
  blockBytesOf,
  extentsOf,
  forProgram,
  InputError,
  listed,
  memoryKindOf,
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
import {
  bundle,
  fingerprintOf,
  Inspection,
  type Answer,
  type LayoutQuestion,
  type Outline,
  type Region,
} from '@floe/toolchain';
import { workloads } from '@floe/workloads';

const EXTENSIONS = ['.ts', '.js', '.mjs', '.mts'];
const SOURCE_LIMIT_BYTES = 16 * 2 ** 20;

export interface PreparedJob {
  job: Job;
  regions: Region[];
  /** Makes the positions in an error message point at the user's own lines. */
  translate: (message: string) => string;
}

interface Script extends Pick<PreparedJob, 'translate'> {
  name: string;
  code: string;
  defaults: Parameters<typeof resolveParams>[0];
  layOut: (question: LayoutQuestion) => Promise<Outline>;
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

/** Builds a script, and has it loaded for as long as some questions take. */
async function inspect<Found>(
  program: string,
  signal: AbortSignal,
  ask: (script: Script) => Promise<Found>,
): Promise<Found> {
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
    const defaults = valueOf(await inspection.defaults());
    const layOut: Script['layOut'] = async (question) => valueOf(await inspection.layout(question));
    return await ask({ name, code, translate, defaults, layOut });
  } finally {
    inspection.close();
  }
}

/** Lays out a script's memory. All that can be refused before a run is refused here. */
export const prepareJob = (
  program: string,
  given: GivenParam[],
  asked: Config,
  signal: AbortSignal,
): Promise<PreparedJob> =>
  inspect(program, signal, async ({ name, code, translate, defaults, layOut }) => {
    const params = resolveParams(defaults, given);
    const [blockBytes, memory] = [blockBytesOf(asked), memoryKindOf(asked)];
    const layout = await layOut({ params, nodes: asked.nodes, blockBytes, memory });
    const { threads } = layout;
    const config = forProgram(asked, threads ? 'tasks' : 'threads');
    const script = {
      kind: 'script' as const,
      name,
      code,
      params,
      blocks: layout.blocks,
      extents: extentsOf(layout, blockBytes),
      fingerprint: fingerprintOf(layout),
      ...(threads && { threads }),
    };
    sizeMemory(config, script);
    return { job: { config, program: script }, regions: layout.regions, translate };
  });

/** Checks that a script takes these parameters, and returns what changes when its text does. */
export const scriptDigest = (
  program: string,
  given: GivenParam[],
  signal: AbortSignal,
): Promise<string> =>
  inspect(program, signal, ({ name, code, defaults }) => {
    resolveParams(defaults, given);
    return Promise.resolve(builtInNamed(program) ? name : code);
  });

function checkedFile(program: string): string {
  const choices = `a built-in workload (${listed(
    workloads.map(({ name }) => name),
    'or',
  )}) or a ${listed([...EXTENSIONS, '.c', '.wasm', '.id', '.dfa'], 'or')} file`;
  if (!EXTENSIONS.includes(extname(program).toLowerCase()))
    throw new InputError(`${quoted(program)} is not ${choices}`);
  if (!existsSync(program)) throw new InputError(`${program}: there is no such file`);
  return program;
}
