import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import {
  InputError,
  listed,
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

/** Builds a program and lays out its memory. All that can be refused before a run is refused here. */
export async function prepareJob(
  program: string,
  params: GivenParam[],
  config: Config,
  signal: AbortSignal,
): Promise<PreparedJob> {
  const builtIn = workloads.find(({ name }) => name === program.toLowerCase());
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
    sizeMemory(config, blocks);
    const job = {
      config,
      program: { name, code, params: resolved, blocks, fingerprint: fingerprintOf(layout) },
    };
    return { job, regions, translate };
  } finally {
    inspection.close();
  }
}

function checkedFile(program: string): string {
  const choices = `a built-in workload (${listed(
    workloads.map(({ name }) => name),
    'or',
  )}) or a ${listed(EXTENSIONS, 'or')} file`;
  if (!EXTENSIONS.includes(extname(program).toLowerCase()))
    throw new InputError(`${quoted(program)} is not ${choices}`);
  if (!existsSync(program)) throw new InputError(`${program}: there is no such file`);
  return program;
}
