import * as z from 'zod/mini';
import { configSchema } from '../config.ts';

const programSchema = z.object({
  /** As the user gave it: a built-in workload, or the path of a file. */
  name: z.string(),
  code: z.string(),
  params: z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])),
  blocks: z.int().check(z.positive()),
  fingerprint: z.int(),
});

/** All that a node needs for one run. */
export const jobSchema = z.object({
  config: configSchema,
  program: programSchema,
  /** A defect to plant in the protocol, for showing that a check can fail. */
  mutant: z.optional(z.string()),
});

export type Job = z.infer<typeof jobSchema>;
