/** What a launcher and its dashboard page say to each other, as JSON. Both are of one version. */
import * as z from 'zod/mini';
import type { LinkPlan } from '@floe/fabric';
import type { Glimpse } from './run/live-run.ts';
import type { Result } from './run/result.ts';

const word = z.string().check(z.maxLength(200));
const job = z.int();

/** A built-in workload to run, with every value as it was typed. */
const orderSchema = z.object({
  workload: word,
  nodes: word,
  protocol: word,
  params: z.array(z.object({ name: word, text: word })).check(z.maxLength(32)),
});

export const fromPageSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('hello'), token: z.string() }),
  z.object({ type: z.literal('start'), order: orderSchema }),
  z.object({ type: z.enum(['break', 'mend']), job, target: word }),
  z.object({ type: z.enum(['cancel', 'report']), job }),
]);

export type FromPage = z.infer<typeof fromPageSchema>;
export type Order = z.infer<typeof orderSchema>;

/** What may be ordered. */
export interface Menu {
  workloads: { name: string; description: string; params: object }[];
  protocols: string[];
}

export interface JobLabel {
  id: number;
  program: string;
  nodes: number;
  protocol: string;
}

export interface RunningJob extends JobLabel {
  /** Null until the program has started, and once it has ended. */
  glimpse: Glimpse | null;
  /** On each link, in both directions together. */
  packetsPerSecond: Record<string, number>;
}

export interface FinishedJob extends JobLabel, Pick<Result, 'verdict'> {
  /** The first line of its error. */
  error: string | null;
  hasReport: boolean;
}

export interface DashboardView {
  /** The members whose daemons have not joined. */
  absent: string[];
  running: RunningJob | null;
  waiting: JobLabel[];
  /** The latest first. */
  finished: FinishedJob[];
}

export type ToPage =
  /** A launcher that lives for one job has no menu. */
  | { type: 'welcome'; version: string; nodes: number; menu: Menu | null }
  /** The machine of the views that follow. */
  | { type: 'tree'; links: LinkPlan[] }
  | { type: 'view'; view: DashboardView }
  | { type: 'report'; job: number; html: string; json: string }
  | { type: 'refusal'; of: FromPage['type']; reason: string }
  | { type: 'queued' }
  /** The launcher has done its one job, and will not be back. */
  | { type: 'farewell' };
