/** What a supervisor and the members of a machine tell each other. Shared data is never among it. */
import * as z from 'zod/mini';
import { measurementsSchema } from '../dataflow/totals.ts';
import { nodeProfileSchema } from '../profile/profiler.ts';
import { nodeTraceSchema } from '../profile/tracer.ts';
import { fileCallSchema, fileReplySchema } from './file-calls.ts';
import { nodeStatusSchema } from './node-status.ts';

const bare = <Kind extends string>(kind: Kind) => z.object({ kind: z.literal(kind) });

export const commandSchema = z.discriminatedUnion('kind', [
  bare('start'),
  /** The answer to `print`, `mark` and `barrier`. */
  bare('continue'),
  z.object({ kind: z.literal('file'), reply: fileReplySchema }),
  /** Asks for a status too, apart from those that go by the host's clock. */
  bare('settle'),
  /** For idle processors, once the result has come and the machine is at rest. */
  bare('dismiss'),
  bare('verify'),
  z.object({ kind: z.literal('window'), action: z.enum(['reset', 'open', 'close']) }),
  /** `peek` lists addresses whose words a diagnosis may need. */
  z.object({ kind: z.literal('status'), peek: z.array(z.int()) }),
  /** Which of the planned faults are now in force. */
  z.object({ kind: z.literal('faults'), active: z.array(z.boolean()) }),
  /** A census lists the blocks that a node holds. */
  z.object({ kind: z.literal('report'), census: z.boolean() }),
]);

const failureSchema = z.object({
  kind: z.enum([
    'program',
    'verification',
    'deadlock',
    'node-lost',
    'unreachable',
    'out-of-memory',
    'timeout',
    'protocol',
    'interrupted',
  ]),
  message: z.string(),
});

/** All cover the whole run but `measured`, the packets sent in the measured region. */
const portReportSchema = z.object({
  received: z.number(),
  sent: z.number(),
  corrupted: z.number(),
  doomed: z.number(),
  measured: z.number(),
});

const reportSchema = z.object({
  pid: z.int(),
  counters: z.record(z.string(), z.number()),
  ledger: z.optional(z.record(z.string(), z.number())),
  /** For each planned fault, the packets that it struck on their way here. */
  struck: z.array(z.number()),
  ports: z.optional(z.array(portReportSchema)),
  /** What a user has done to a switch that could be holding packets up. */
  obstacles: z.optional(z.array(z.string())),
  tasks: z.optional(z.record(z.string(), z.number())),
  dataflow: z.optional(measurementsSchema),
  copies: z.optional(z.array(z.int())),
  status: z.optional(nodeStatusSchema),
  profile: z.optional(nodeProfileSchema),
  trace: z.optional(nodeTraceSchema),
  timeline: z.optional(z.object({ intervalMs: z.number(), misses: z.array(z.number()) })),
  processor: z.optional(
    z.object({
      marked: z.boolean(),
      runMs: z.number(),
      modelledNs: z.number(),
      tally: z.array(z.number()),
    }),
  ),
});

export const noticeSchema = z.discriminatedUnion('kind', [
  bare('loaded'),
  z.object({ kind: z.literal('print'), stream: z.enum(['stdout', 'stderr']), text: z.string() }),
  z.object({ kind: z.literal('mark'), measuring: z.boolean() }),
  /** The barriers of a C program have no numbers, and are counted as they complete. */
  z.object({ kind: z.literal('barrier'), number: z.optional(z.int()) }),
  z.object({ kind: z.literal('file'), call: fileCallSchema }),
  /** The answer to `window` and `faults`. */
  bare('done'),
  z.object({ kind: z.literal('silent'), peer: z.int() }),
  z.object({
    kind: z.literal('finished'),
    output: z.nullable(z.string()),
    passedMessages: z.boolean(),
  }),
  z.object({ kind: z.literal('settling'), node: nodeStatusSchema }),
  bare('result'),
  bare('verified'),
  z.object({ kind: z.literal('exited'), status: z.int() }),
  z.object({ kind: z.literal('failed'), failure: failureSchema }),
  z.object({ kind: z.literal('status'), node: nodeStatusSchema }),
  /** A switch's answer to `status`: how many buffers it believes are free beyond each port. */
  z.object({ kind: z.literal('credits'), credits: z.array(z.int()) }),
  z.object({ kind: z.literal('report'), report: reportSchema }),
]);

export type Command = z.infer<typeof commandSchema>;
export type Notice = z.infer<typeof noticeSchema>;
export type Failure = z.infer<typeof failureSchema>;
export type Report = z.infer<typeof reportSchema>;
