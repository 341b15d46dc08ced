/** What VSR-COMA's tags, directory and views would take in hardware, on the machine that we would build. */
import { protocolNamed } from '@floe/coherence';
import { configure, sizeMemory } from '@floe/machine';
import type { Group } from '../figure.ts';
import { llanos } from '../sources.ts';

const NODES = [2, 4, 8, 16];
const MACHINE = { protocol: 'vsr', pressure: 0.8, ways: 4, blockSize: 256 };

interface Program {
  name: string;
  sharedKiB: number;
  /** As a percentage of the attraction memory, for each of `NODES`. */
  overheads: number[];
}

const bitsFor = (values: number) => Math.ceil(Math.log2(values));

function overheadOf({ sharedKiB }: Program, nodes: number): number {
  const blocks = (sharedKiB * 1024) / MACHINE.blockSize;
  const config = configure({ ...MACHINE, nodes });
  const { sets, ways } = sizeMemory(config, { kind: 'script', blocks }).geometry;
  const states = Object.keys(protocolNamed('vsr').tables[0]!.states).length;
  const tagBits = sets * ways * (bitsFor(states) + bitsFor(blocks / sets));
  const controlBits = nodes * tagBits + blocks * bitsFor(nodes);
  return (100 * controlBits) / 8 / (sets * ways * MACHINE.blockSize);
}

function controlMemory(programs: Program[]): Group {
  const rows = programs.flatMap((program) =>
    NODES.map((nodes, at) => ({
      id: `vsr.control.${program.name.toLowerCase()}.${nodes}`,
      measure: () => overheadOf(program, nodes),
      figure: {
        description: `Control memory for ${program.name}'s ${program.sharedKiB} KiB on ${nodes} nodes`,
        source: llanos('table 6.2'),
        published: program.overheads[at]!,
        unit: '% of AM',
        tolerance: { percent: 2 },
        basis: 'calibrated' as const,
      },
    })),
  );
  return {
    figures: Object.fromEntries(rows.map(({ id, figure }) => [id, figure])),
    measure: () => Object.fromEntries(rows.map(({ id, measure }) => [id, measure()])),
  };
}

export const vsrControlMemory = controlMemory([
  { name: 'LU', sharedKiB: 640, overheads: [0.66, 1.67, 4.06, 9.43] },
  { name: 'Radix', sharedKiB: 9216, overheads: [0.66, 1.67, 4.06, 9.53] },
  { name: 'Barnes', sharedKiB: 5120, overheads: [0.66, 1.67, 4.06, 9.53] },
]);

/** The table gives these a tag bit too few: on 2 nodes, 2 bits for the 6.4 blocks of a set. */
export const vsrShortTags: Group = {
  full: true,
  ...controlMemory([
    { name: 'FFT', sharedKiB: 3300, overheads: [0.56, 1.48, 3.67, 8.72] },
    { name: 'Ocean', sharedKiB: 16_384, overheads: [0.56, 1.48, 3.67, 8.75] },
    { name: 'Radiosity', sharedKiB: 32_768, overheads: [0.56, 1.48, 3.67, 8.75] },
  ]),
};
