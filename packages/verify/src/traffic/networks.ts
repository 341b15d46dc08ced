/** The networks that can be loaded, and what each can be given. */
import { MIN_BUFFERS, PARC_BUFFERS, PARC_PACKET_BYTES } from '@floe/fabric';
import { defaultCosts, type Costs } from '@floe/machine';
import { ARCTIC_BUFFERS, ArcticTestbed } from './arctic-testbed.ts';
import { ParcTestbed } from './parc-testbed.ts';
import type { Testbed } from './testbed.ts';

/** Of the machine's costs, those that a fat tree is charged. */
export const NETWORK_COSTS = ['network', 'hop', 'byte'] as const;

/** A setting that means nothing for the network is null. */
export interface NetworkSetup {
  nodes: number;
  buffers: number;
  packetSize: number;
  costs: Pick<Costs, (typeof NETWORK_COSTS)[number]> | null;
  circuitSwitched: number | null;
  seed: number;
}

interface NetworkKind {
  title: string;
  /** The node counts that it can take, if not all. */
  needs?: { description: string; isMetBy(nodes: number): boolean };
  buffers: { least: number; onChip: number };
  /** Set if packets have one size. */
  packetBytes?: number;
  build(setup: NetworkSetup): Testbed;
}

const table = {
  arctic: {
    title: 'Arctic fat tree',
    buffers: { least: MIN_BUFFERS, onChip: ARCTIC_BUFFERS },
    build: ({ nodes, buffers, packetSize, costs, seed }) =>
      new ArcticTestbed({
        nodes,
        buffers,
        packetBytes: packetSize,
        costs: { ...defaultCosts, ...costs },
        seed,
      }),
  },
  parc: {
    title: 'PaRC butterfly',
    needs: { description: 'a power of 4', isMetBy: (nodes) => Math.log2(nodes) % 2 === 0 },
    buffers: { least: 1, onChip: PARC_BUFFERS },
    packetBytes: PARC_PACKET_BYTES,
    build: ({ nodes, buffers, circuitSwitched, seed }) =>
      new ParcTestbed({ nodes, buffers, circuitSwitched: circuitSwitched ?? 0, seed }),
  },
} satisfies Record<string, NetworkKind>;

export type NetworkName = keyof typeof table;
export const networks: Record<NetworkName, NetworkKind> = table;
export const networkNames = Object.keys(table) as NetworkName[];
