/** What `floe routers` and a standing launcher say to each other. */
import * as z from 'zod/mini';
import { answerSchema, operationSchema } from '@floe/machine';

export const toDeskSchema = z.object({
  type: z.literal('operate'),
  routers: z.array(z.string()).check(z.maxLength(4096)),
  operation: operationSchema,
});

const machineSchema = z.object({
  type: z.literal('machine'),
  /** The size of the running job's machine, or of the cluster if there is no job. */
  nodes: z.int(),
  program: z.nullable(z.string()),
});

export const fromDeskSchema = z.discriminatedUnion('type', [
  machineSchema,
  /** One for each router that was asked: null if it did not answer, or if the job has ended. */
  z.object({ type: z.literal('answers'), answers: z.array(z.nullable(answerSchema)) }),
]);

export type ToDesk = z.infer<typeof toDeskSchema>;
export type FromDesk = z.infer<typeof fromDeskSchema>;
export type MachineAtDesk = Omit<z.infer<typeof machineSchema>, 'type'>;
