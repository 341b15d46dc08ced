/** What a launcher and its daemons say on their control connections. */
import * as z from 'zod/mini';
import {
  answerSchema,
  commandSchema,
  jobSchema,
  noticeSchema,
  operationSchema,
} from '@floe/machine';

const bare = <Type extends string>(type: Type) => z.object({ type: z.literal(type) });

export const toDaemonSchema = z.discriminatedUnion('type', [
  bare('welcome'),
  z.object({ type: z.literal('prepare'), run: z.string(), job: jobSchema }),
  /** Where each switch that is ready accepts links, and which links a fault has cut. */
  z.object({
    type: z.literal('connect'),
    addresses: z.record(z.string(), z.string()),
    cut: z.array(z.string()),
  }),
  z.object({ type: z.literal('command'), member: z.string(), command: commandSchema }),
  z.object({
    type: z.literal('maintain'),
    id: z.int(),
    member: z.string(),
    operation: operationSchema,
  }),
  bare('crash'),
  bare('end'),
]);

export const toLauncherSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('hello'),
    names: z.array(z.string()).check(z.minLength(1)),
    pid: z.int(),
    address: z.nullable(z.url()),
  }),
  bare('prepared'),
  z.object({ type: z.literal('notice'), member: z.string(), notice: noticeSchema }),
  z.object({ type: z.literal('maintained'), id: z.int(), answer: answerSchema }),
  /** The daemon is clean again. It says nothing more about that run. */
  bare('ended'),
]);

export type ToDaemon = z.infer<typeof toDaemonSchema>;
export type ToLauncher = z.infer<typeof toLauncherSchema>;
export type Hello = Extract<ToLauncher, { type: 'hello' }>;
