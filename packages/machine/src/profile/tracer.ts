/** Records what one node does, in modelled time, for `--trace` and `--watch`. */
import * as z from 'zod/mini';
import type { Demand } from '@floe/coherence';
import { SystemQueue, type Arrival } from '@floe/niu';
import type { Node } from '../node.ts';

/** The nodes share this many. A trace takes about 500 bytes for each. */
export const MOST_EVENTS = 60_000;
export const MOST_WATCHED_MESSAGES = 200;

export const tracingSchema = z.object({
  everything: z.boolean(),
  watched: z.array(z.object({ name: z.string(), block: z.int() })),
});

export type Tracing = z.infer<typeof tracingSchema>;

const eventSchema = z.object({
  /** A processor's stall, or a handler on the service processor. */
  on: z.enum(['processor', 'firmware']),
  name: z.string(),
  requester: z.int(),
  block: z.optional(z.int()),
  startNs: z.number(),
  endNs: z.number(),
  /** The message that a handler ran for. `author` differs from `source` if a sequencer passed it on. */
  message: z.optional(
    z.object({
      source: z.int(),
      author: z.int(),
      uproute: z.int(),
      sentNs: z.number(),
      arrivalNs: z.number(),
    }),
  ),
});

export type TraceEvent = z.infer<typeof eventSchema>;

export const nodeTraceSchema = z.object({
  events: z.array(eventSchema),
  /** When the node ran out of room for them, if it did. */
  fullAtNs: z.nullable(z.number()),
  watched: z.array(eventSchema),
});

export type NodeTrace = z.infer<typeof nodeTraceSchema>;

const QUEUE_NAMES = new Map<number, string>(
  Object.entries(SystemQueue).map(([name, id]) => [id, name]),
);

/** Adds an event, if the node's share of the limit has room for it. */
export function addEvent(trace: NodeTrace, event: TraceEvent, nodes: number): void {
  if (trace.events.length < MOST_EVENTS / nodes) trace.events.push(event);
  else trace.fullAtNs ??= event.startNs;
}

export class Tracer {
  private trace: NodeTrace = { events: [], fullAtNs: null, watched: [] };
  private recording = true;
  private miss: { demand: Demand; startNs: number } | undefined;
  /** For each watched block, how many more messages there is room for. */
  private readonly room = new Map<number, number>();

  constructor(
    private readonly tracing: Tracing,
    private readonly node: Node,
  ) {
    this.window('reset');
    node.niu.serviceProcessor.observer = (arrival, startNs, endNs) =>
      this.handled(arrival, startNs, endNs);
  }

  window(action: 'reset' | 'open' | 'close'): void {
    this.recording = action !== 'close';
    if (action !== 'reset') return;
    this.trace = { events: [], fullAtNs: null, watched: [] };
    // One more than is shown, by which it is known that there were more.
    for (const { block } of this.tracing.watched) this.room.set(block, MOST_WATCHED_MESSAGES + 1);
  }

  missed(demand: Demand, startNs: number): void {
    this.miss = { demand, startNs };
  }

  served(endNs: number): void {
    if (!this.miss) return;
    const { demand, startNs } = this.miss;
    const name =
      demand.kind === 'fetch-ahead' ? `fetch ahead to ${demand.need}` : `${demand.need} miss`;
    this.add({
      on: 'processor',
      name,
      requester: this.node.niu.node,
      block: demand.block,
      startNs,
      endNs,
    });
    this.miss = undefined;
  }

  report(): NodeTrace {
    return this.trace;
  }

  private handled(arrival: Arrival | undefined, startNs: number, endNs: number): void {
    const handler = { on: 'firmware', startNs, endNs } as const;
    if (!arrival) return this.add({ ...handler, name: 'Miss', requester: this.node.niu.node });
    const { message, arrivalNs, sentNs = arrivalNs, uproute = 0 } = arrival;
    const { source, requester, queue } = message;
    const decoded = queue === SystemQueue.Coherence ? this.node.decode(message) : undefined;
    const event = {
      ...handler,
      name: decoded?.kind ?? QUEUE_NAMES.get(queue) ?? `queue ${queue}`,
      requester,
      ...(decoded && { block: decoded.block }),
      message: { source, author: decoded?.source ?? source, uproute, sentNs, arrivalNs },
    };
    this.add(event);
    // Every node hears a broadcast, but a diagram shows it once.
    const room = decoded?.destination === this.node.niu.node ? this.room.get(decoded.block) : 0;
    if (!room || !this.recording) return;
    this.room.set(decoded!.block, room - 1);
    this.trace.watched.push(event);
  }

  private add(event: TraceEvent): void {
    if (this.tracing.everything && this.recording) addEvent(this.trace, event, this.node.niu.nodes);
  }
}
