/** `--trace` and `--watch`. */
import type { Options } from 'yargs';
import {
  at,
  blockBytesOf,
  fatTree,
  formatDuration,
  InputError,
  listed,
  MOST_EVENTS,
  pathThrough,
  quoted,
  type NodeTrace,
  type Tracing,
} from '@floe/machine';
import { chromeTrace, endOfTrace } from '@floe/report';
import { textFlag, textsOf, type Flags } from './flags.ts';
import type { PreparedJob } from './prepare-job.ts';
import { saveIn, TRACE } from './run-folder.ts';

const MOST_WATCHED = 8;
const MOST_SUGGESTIONS = 20;

export const tracingFlags: Record<string, Options> = {
  trace: { type: 'boolean', description: 'Also write trace.json, which Perfetto opens' },
  watch: textFlag(
    "NAME[INDEX]: draw the messages about that element's block in the report; repeats",
  ),
};

export function tracingIn(flags: Flags, prepared: PreparedJob): Tracing | undefined {
  const names = textsOf(flags, 'watch');
  if (names.length > MOST_WATCHED)
    throw new InputError(`--watch: at most ${MOST_WATCHED} blocks can be watched`);
  if (!flags.trace && names.length === 0) return undefined;
  const watched = names.map((name) => ({
    name,
    block: at('--watch', () => blockOf(name, prepared)),
  }));
  return { everything: flags.trace === true, watched };
}

/** A name may itself end in an index, as `keys[0]` does. In C, an index counts bytes. */
function blockOf(text: string, { job: { program, config }, regions }: PreparedJob): number {
  if (program.kind === 'dataflow')
    throw new InputError('a dataflow program has no blocks to watch');
  const blockSize = blockBytesOf(config);
  const extents =
    program.kind === 'compiled'
      ? program.extents
      : regions.map((region) => ({
          ...region,
          address: region.firstBlock * blockSize,
          bytes: region.blocks * blockSize,
        }));
  const named = (name: string | undefined) => extents.find((extent) => extent.name === name);
  const [, stem, digits] = named(text) ? [text, text, '0'] : (/^(.+)\[(\d+)\]$/.exec(text) ?? []);
  const extent = named(stem);
  if (!extent) {
    const names = extents.map(({ name }) => name).filter((name) => !/^[_(]/.test(name));
    const choices = listed(names.slice(0, MOST_SUGGESTIONS), 'and') || 'none';
    throw new InputError(
      `${quoted(text)} is not NAME or NAME[INDEX] for any of the program's names, which include ${choices}`,
    );
  }
  const offset = Number(digits) * (extent.elementBytes || blockSize);
  if (offset >= extent.bytes)
    throw new InputError(`${quoted(text)} lies past the end of ${extent.name}`);
  return Math.floor((extent.address + offset) / blockSize);
}

/** Returns a warning if the trace was cut short. */
export function saveTrace(
  folder: string,
  traces: readonly (NodeTrace | null)[],
): string | undefined {
  const topology = fatTree(traces.length);
  saveIn(
    folder,
    TRACE,
    chromeTrace({ members: topology.members, traces, pathOf: pathThrough(topology) }),
  );
  const endNs = endOfTrace(traces);
  if (endNs === null) return undefined;
  return (
    `the trace ends at ${formatDuration(endNs / 1e6)} of modelled time, where a node had used its share of the ` +
    `limit of ${MOST_EVENTS.toLocaleString('en-US')} events. To trace a later part, make it the measured region.`
  );
}
