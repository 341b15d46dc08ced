/** What a client and a standing launcher say to each other. A connection carries one job. */
import * as z from 'zod/mini';
import { fileCallSchema, fileReplySchema, jobSchema } from '@floe/machine';

const regionSchema = z.object({
  name: z.string(),
  firstBlock: z.int(),
  blocks: z.int(),
  elementBytes: z.int(),
});

export const toServiceSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('submit'), job: jobSchema, regions: z.array(regionSchema) }),
  z.object({ type: z.literal('file'), id: z.int(), reply: fileReplySchema }),
  z.object({ type: z.literal('cancel') }),
]);

export const toClientSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('print'), stream: z.enum(['stdout', 'stderr']), text: z.string() }),
  z.object({
    type: z.literal('progress'),
    phase: z.enum(['queued', 'starting', 'running', 'verifying']),
    misses: z.number(),
    finishedNodes: z.int(),
  }),
  z.object({ type: z.literal('file'), id: z.int(), call: fileCallSchema }),
  z.object({ type: z.literal('result'), json: z.string() }),
]);

export type ToService = z.infer<typeof toServiceSchema>;
export type ToClient = z.infer<typeof toClientSchema>;
