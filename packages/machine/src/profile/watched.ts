import { nodeName } from '@floe/fabric';
import { MOST_WATCHED_MESSAGES, type NodeTrace, type Tracing } from './tracer.ts';

/** The first of a protocol's messages about one block. */
export interface Watched {
  name: string;
  block: number;
  /** In the order of their sending, by modelled time. */
  messages: { kind: string; from: string; to: string; sentNs: number; arrivalNs: number }[];
  /** Whether there were more. */
  cut: boolean;
}

export function watchedIn(
  { watched }: Tracing,
  traces: readonly (NodeTrace | undefined)[],
): Watched[] {
  return watched.map(({ name, block }) => {
    const messages = traces
      .flatMap((trace, node) =>
        (trace?.watched ?? [])
          .filter((event) => event.block === block)
          .map(({ name: kind, message }) => ({
            kind,
            from: nodeName(message!.author),
            to: nodeName(node),
            sentNs: Math.round(message!.sentNs),
            arrivalNs: Math.round(message!.arrivalNs),
          })),
      )
      .sort((a, b) => a.sentNs - b.sentNs);
    const cut = messages.length > MOST_WATCHED_MESSAGES;
    return { name, block, messages: messages.slice(0, MOST_WATCHED_MESSAGES), cut };
  });
}
