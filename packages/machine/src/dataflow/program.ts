import * as z from 'zod/mini';
import { MOST_INSTRUCTIONS, OPERATIONS, PURE, type Program } from '@floe/dataflow';

const keysOf = <Table extends object>(table: Table) =>
  z.enum(Object.keys(table) as (keyof Table & string)[]);
const count = z.int().check(z.gte(0));
const scalar = z.union([z.number(), z.boolean()]);
const destination = z.object({ ip: count, port: z.literal([0, 1]) });
const place = z.union([
  z.object({ kind: z.enum(['left', 'right']) }),
  z.object({ kind: z.literal('literal'), value: scalar }),
  z.object({ kind: z.enum(['constant', 'frame', 'register']), index: count }),
]);

const instruction = z.object({
  operation: keysOf(OPERATIONS),
  operands: z.array(place),
  outputs: z.array(z.array(destination)),
  slot: z.optional(count),
  link: z.optional(count),
  argument: z.optional(count),
  test: z.optional(keysOf(PURE)),
  next: z.optional(destination),
  keep: z.optional(z.boolean()),
  moves: z.optional(z.array(z.object({ from: place, to: place }))),
  line: count,
  column: count,
});

const block = z.object({
  name: z.string(),
  kind: z.enum(['function', 'loop', 'thunk']),
  base: count,
  size: count,
  entries: count,
  constants: count,
  frameSize: count,
  depth: count,
});

export const graphSchema: z.ZodMiniType<Program> = z.object({
  file: z.string(),
  blocks: z.array(block),
  instructions: z.array(instruction).check(z.maxLength(MOST_INSTRUCTIONS)),
});

/** A dataflow program on its way to the nodes. */
export const dataflowProgramSchema = z.object({
  kind: z.literal('dataflow'),
  name: z.string(),
  graph: graphSchema,
  /** The arguments of `main`. */
  values: z.array(scalar),
});

export type DataflowProgram = z.infer<typeof dataflowProgramSchema>;
