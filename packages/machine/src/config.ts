import * as z from 'zod/mini';
import {
  CELL_BYTES,
  protocolNamed,
  protocols,
  SCHEDULING_POLICIES,
  type Protocol,
} from '@floe/coherence';
import { MIN_BUFFERS } from '@floe/fabric';
import { DELIVERIES, type MemoryKind } from '@floe/processor';
import { costNames } from './costs.ts';
import { dataflowSettings } from './dataflow/config.ts';
import { faultSchema, MOST_FAULTS } from './faults/fault.ts';

export const ENGINES = ['cluster', 'sim'] as const;
export const RECENCIES = ['sampled', 'exact'] as const;
export const BLOCK_BYTES = Array.from({ length: 10 }, (_, power) => 32 << power);
export const DEEP_BUFFERS = 256;
export const LIMITS = {
  nodes: 256,
  ways: 1024,
  readAhead: 16,
  squash: 0.99,
  buffers: 4096,
  routerProcesses: 256,
  cost: 1e9,
  shedAbove: 1_000_000,
};

const between = (least: number, most: number) => z.int().check(z.gte(least), z.lte(most));

/** A machine, with every setting filled in. Results store it under these names. */
export const configSchema = z.object({
  nodes: between(1, LIMITS.nodes),
  protocol: z.enum(protocols.map((protocol) => protocol.name)),
  /** A result lists these among the others, and not under this name. */
  protocolOptions: z.record(z.string(), z.union([z.string(), z.number()])),
  engine: z.enum(ENGINES),
  blockSize: z.literal(BLOCK_BYTES),
  /** In bytes. One of `amSize` and `pressure` is null. */
  amSize: z.nullable(z.int().check(z.positive())),
  pressure: z.nullable(z.number().check(z.gt(0), z.lt(1))),
  ways: between(1, LIMITS.ways),
  /** How many of the ways a program is granted, if not all. */
  columns: z.optional(between(1, LIMITS.ways)),
  recency: z.enum(RECENCIES),
  readAhead: between(0, LIMITS.readAhead),
  delivery: z.enum(DELIVERIES),
  squash: z.number().check(z.gte(0), z.lte(LIMITS.squash)),
  buffers: between(MIN_BUFFERS, LIMITS.buffers),
  routerProcesses: between(1, LIMITS.routerProcesses),
  costs: z.record(z.enum(costNames), z.number().check(z.gte(0), z.lte(LIMITS.cost))),
  scheduling: z.optional(z.enum(SCHEDULING_POLICIES)),
  shedAbove: z.optional(between(0, LIMITS.shedAbove)),
  ...dataflowSettings.shape,
  seed: z.int().check(z.gte(0)),
  faults: z.array(faultSchema).check(z.maxLength(MOST_FAULTS)),
  unreachableAfterMs: z.number().check(z.positive()),
  timeoutMs: z.nullable(z.number().check(z.positive())),
});

export type Config = z.infer<typeof configSchema>;

export const protocolOf = (config: Config, mutant?: string): Protocol =>
  protocolNamed(config.protocol, mutant, config.protocolOptions);

export const memoryKindOf = ({ protocol }: { protocol: string }): MemoryKind =>
  protocols.find(({ name }) => name === protocol)?.memory ?? 'mutable';

/** In write-once memory a block is one cell, whatever `blockSize` says. */
export const blockBytesOf = (config: { protocol: string; blockSize: number }): number =>
  memoryKindOf(config) === 'mutable' ? config.blockSize : CELL_BYTES;
