/** What a node says of itself when it is asked, from which stalls are diagnosed. */
import * as z from 'zod/mini';
import { WAITS } from '@floe/processor';

const bare = <Kind extends string>(kind: Kind) => z.object({ kind: z.literal(kind) });

const threadsSchema = z.array(z.object({ thread: z.int(), wait: z.enum(WAITS), object: z.int() }));
const vigilSchema = z.object({ number: z.int(), attempts: z.int(), threads: threadsSchema });

const activitySchema = z.discriminatedUnion('kind', [
  bare('running'),
  z.object({ kind: z.literal('missing'), block: z.int() }),
  z.object({ kind: z.literal('at-lock'), block: z.int() }),
  z.object({ kind: z.literal('at-barrier'), number: z.int() }),
  z.object({ kind: z.literal('threads-asleep'), threads: threadsSchema }),
  /** For a cell that is `index` on from a block, and for others: `count` in all. */
  z.object({
    kind: z.literal('at-cells'),
    block: z.int(),
    index: z.int(),
    count: z.int(),
    quorum: z.enum(['any', 'all']),
  }),
  z.object({ kind: z.literal('at-niu'), what: z.string() }),
  /** A processor that runs whatever work comes to it has none. */
  bare('idle'),
  bare('finished'),
]);

export const nodeStatusSchema = z.object({
  activity: activitySchema,
  /** When the node last had no thread of a C program to run. It may have found one since. */
  vigil: z.optional(vigilSchema),
  heldLocks: z.array(z.int()),
  /** Each address asked for that this node can read, with its word. */
  peeked: z.array(z.tuple([z.int(), z.int()])),
  /** In write-once memory: some that the processor waits for, and who waits here for those asked about. */
  cells: z.optional(
    z.object({
      wanted: z.array(z.int()),
      awaited: z.array(z.object({ cell: z.int(), reader: z.int() })),
    }),
  ),
  misses: z.number(),
  /** A dataflow node never misses, and shows its progress by these. */
  instructions: z.optional(z.number()),
  firstTouches: z.number(),
  sent: z.number(),
  received: z.number(),
  /** Over the whole run, as a switch's counts are. */
  transport: z.object({ discards: z.number(), duplicates: z.number() }),
  /** Whether the NIU has done all that it can with what it has. */
  drained: z.boolean(),
  /** Open transactions. Listed only while the processor stands still and nothing has moved. */
  unfinished: z.array(z.string()),
  /** Messages that lie in the program's queues. */
  unread: z.array(z.string()),
  /** Transfers and active messages that have come to nothing. */
  undone: z.array(z.string()),
  /** Work that waits for an operand. Listed only while the processor stands still. */
  stranded: z.array(z.string()),
  /** Tokens that wait, most likely for what is stranded somewhere. */
  consequent: z.optional(z.array(z.string())),
  /** Given only if the program has used its NIU. */
  dispatchPeak: z.optional(z.int()),
});

export type Activity = z.infer<typeof activitySchema>;
export type Vigil = z.infer<typeof vigilSchema>;
export type NodeStatus = z.infer<typeof nodeStatusSchema>;
