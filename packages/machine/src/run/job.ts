import * as z from 'zod/mini';
import { configSchema } from '../config.ts';
import { dataflowProgramSchema } from '../dataflow/program.ts';
import { extentSchema } from '../profile/extents.ts';
import { tracingSchema } from '../profile/tracer.ts';
import { bytesSchema } from './file-calls.ts';

/** As the user gave it: a built-in workload, or the path of a file. */
const name = z.string();
const extents = z.array(extentSchema);
const words = z.array(z.string());

const programSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('script'),
    name,
    code: z.string(),
    params: z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])),
    blocks: z.int().check(z.positive()),
    extents,
    fingerprint: z.int(),
    /** Only a program of tasks has these. */
    threads: z.optional(words),
  }),
  z.object({
    kind: z.literal('compiled'),
    name,
    module: bytesSchema,
    image: z.object({
      segments: z.array(z.object({ address: z.int(), bytes: bytesSchema })),
      threadLocals: bytesSchema,
      errnoAddress: z.int(),
      endAddress: z.int(),
    }),
    extents,
    /** The name of each call that allocates memory. */
    sites: words,
    arguments: words,
    /** What it was made from, for the result to record. */
    sources: words,
    compilerFlags: words,
  }),
  dataflowProgramSchema,
]);

/** All that a node needs for one run. */
export const jobSchema = z.object({
  config: configSchema,
  program: programSchema,
  /** A defect to plant in the protocol, for showing that a check can fail. */
  mutant: z.optional(z.string()),
  tracing: z.optional(tracingSchema),
});

export type Job = z.infer<typeof jobSchema>;

/** A program of threads or tasks, on attraction memories. */
export type MemoryProgram = Exclude<Job['program'], { kind: 'dataflow' }>;
