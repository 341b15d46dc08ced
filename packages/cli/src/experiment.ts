import { configure, noFiles, type Costs } from '@floe/machine';
import { runOnSim } from '@floe/sim';
import type { Conditions } from '@floe/verify/validate';
import { isDataflow, prepareDataflowJob } from './dataflow-program.ts';
import { prepareJob } from './prepare-job.ts';
import { scratchFolder } from './run-folder.ts';

/** Runs the programs that `floe validate` measures, as `floe run` would, and keeps nothing. */
export function experimentRunner(costs: Costs, signal: AbortSignal): Conditions['run'] {
  const logFolder = scratchFolder();
  return async (program, settings, params) => {
    const config = configure({ engine: 'sim', seed: 0, costs }, settings);
    const given = Object.entries(params).map(([name, value]) => ({
      name,
      text: String(value),
      where: program,
    }));
    const { job, regions } = isDataflow(program)
      ? prepareDataflowJob(
          program,
          given.map(({ text }) => text),
          config,
        )
      : await prepareJob(program, given, config, signal);
    const request = { job, regions, signal, files: noFiles, print() {}, progress() {} };
    const result = await runOnSim(request, logFolder);
    signal.throwIfAborted();
    if (result.error) throw new Error(`${program} did not pass: ${result.error.message}`);
    return result;
  };
}
