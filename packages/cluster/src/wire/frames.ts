/** What a launcher and its daemons say on their control connections. */
import * as z from 'zod/mini';
import { commandSchema, jobSchema, noticeSchema } from '@floe/machine';

export const toDaemonSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('prepare'), run: z.string(), job: jobSchema }),
  /** Where each switch accepts links. It is sent once all are ready to. */
  z.object({ type: z.literal('connect'), addresses: z.record(z.string(), z.string()) }),
  z.object({ type: z.literal('command'), member: z.string(), command: commandSchema }),
]);

export const toLauncherSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('hello'),
    names: z.array(z.string()),
    pid: z.int(),
    address: z.nullable(z.string()),
  }),
  z.object({ type: z.literal('prepared') }),
  z.object({ type: z.literal('notice'), member: z.string(), notice: noticeSchema }),
]);

export type ToDaemon = z.infer<typeof toDaemonSchema>;
export type ToLauncher = z.infer<typeof toLauncherSchema>;
export type Hello = Extract<ToLauncher, { type: 'hello' }>;
