/** Writes events in the Chrome trace format, which Perfetto opens. */
import type { NodeTrace, TraceEvent } from '@floe/machine';

export interface TraceInput {
  /** The nodes' names, and then the switches'. */
  members: readonly string[];
  traces: readonly (NodeTrace | null)[];
  /** The switches that a packet crosses. */
  pathOf: (source: number, destination: number, uproute: number) => string[];
}

interface Slice {
  member: number;
  track: string;
  name: string;
  startNs: number;
  endNs: number;
  args?: object;
  /** The format's thread, once it has one. */
  tid?: number;
}

/** A slice of no length could not hold an arrow. */
const LEAST_NS = 2;

/** The nodes fill up at different times, so a trace that was cut ends where the first one did. */
export function endOfTrace(traces: TraceInput['traces']): number | null {
  const endNs = Math.min(...traces.map((trace) => trace?.fullAtNs ?? Infinity));
  return endNs === Infinity ? null : endNs;
}

export function chromeTrace({ members, traces, pathOf }: TraceInput): string {
  const cutAtNs = endOfTrace(traces);
  const slices: Slice[] = [];
  const add = (slice: Slice) => {
    slice.endNs = Math.max(slice.endNs, slice.startNs + LEAST_NS);
    slices.push(slice);
    return slice;
  };
  const byNode = traces.map((trace, member) =>
    (trace?.events ?? [])
      .filter(({ startNs }) => startNs < (cutAtNs ?? Infinity))
      .map((event) => {
        const { on, name, startNs, endNs, block, requester } = event;
        const track = on === 'processor' ? on : 'service processor';
        const args = { block, for: members[requester] };
        return { event, slice: add({ member, track, name, startNs, endNs, args }) };
      }),
  );
  const handlers = byNode.map(
    (all) => new Handlers(all.filter(({ event }) => event.on === 'firmware')),
  );

  const arrows = byNode.flatMap((all, node) =>
    all.flatMap(({ event, slice }): (Slice | undefined)[][] => {
      const { message, requester, name } = event;
      if (event.on === 'processor')
        return [[slice, handlers[node]!.firstFrom(requester, event.startNs)]];
      if (!message) return [];
      // Switches keep no clocks, so the time on the way is shared evenly among them.
      const { source, uproute, sentNs, arrivalNs } = message;
      const path = source === node ? [] : pathOf(source, node, uproute);
      const stepNs = (arrivalNs - sentNs) / path.length;
      const crossings = path.map((router, at) =>
        add({
          member: members.indexOf(router),
          track: 'messages',
          name,
          startNs: sentNs + at * stepNs,
          endNs: sentNs + (at + 1) * stepNs,
          args: { from: members[source], to: members[node] },
        }),
      );
      return [[handlers[source]!.lastBy(requester, sentNs), ...crossings, slice]];
    }),
  );

  const events = [
    ...members.flatMap((name, member) => [
      { ph: 'M', name: 'process_name', pid: member + 1, args: { name } },
      { ph: 'M', name: 'process_sort_index', pid: member + 1, args: { sort_index: member } },
    ]),
    ...layOutTracks(slices),
    ...slices.map((slice) => ({
      ...placeOf(slice, 0),
      ph: 'X',
      name: slice.name,
      dur: microseconds(Math.round(slice.endNs) - Math.round(slice.startNs)),
      args: slice.args,
    })),
    ...arrows.flatMap((stops, id) =>
      flowOf(
        stops.filter((stop) => stop !== undefined),
        id + 1,
      ),
    ),
  ];
  const otherData = { schema: 1, clock: 'modelled', cutAtNs };
  const lines = events.map((event) => JSON.stringify(event)).join(',\n');
  return `{"displayTimeUnit":"ns","otherData":${JSON.stringify(otherData)},"traceEvents":[\n${lines}\n]}\n`;
}

const microseconds = (ns: number) => Math.round(ns) / 1000;

const placeOf = ({ member, tid, startNs }: Slice, laterNs: number) => ({
  pid: member + 1,
  tid,
  ts: microseconds(startNs + laterNs),
});

function flowOf(stops: readonly Slice[], id: number): object[] {
  if (stops.length < 2) return [];
  return stops.map((stop, at) => {
    const ph = at === 0 ? 's' : at < stops.length - 1 ? 't' : 'f';
    return { ...placeOf(stop, 1), ph, cat: 'miss', name: 'message', id, bp: 'e' };
  });
}

/** Slices on one track may not overlap, so a track has as many lanes as it needs. Returns their names. */
function layOutTracks(slices: Slice[]): object[] {
  const tracks = new Map<string, { tid: number; freeAtNs: number }[]>();
  const names: object[] = [];
  for (const slice of slices.sort((a, b) => a.startNs - b.startNs)) {
    const key = `${slice.member} ${slice.track}`;
    const lanes = tracks.get(key) ?? tracks.set(key, []).get(key)!;
    let lane = lanes.find(({ freeAtNs }) => freeAtNs <= Math.round(slice.startNs));
    if (!lane) {
      // Threads are numbered apart from processes, of which there are fewer than this.
      lanes.push((lane = { tid: 10_000 + names.length, freeAtNs: 0 }));
      names.push({
        ph: 'M',
        name: 'thread_name',
        pid: slice.member + 1,
        tid: lane.tid,
        args: { name: slice.track },
      });
    }
    lane.freeAtNs = Math.round(slice.endNs);
    slice.tid = lane.tid;
  }
  return names;
}

/** One node's handlers, by whom they worked for and when. */
class Handlers {
  private readonly byRequester = new Map<number, Slice[]>();

  constructor(all: readonly { event: TraceEvent; slice: Slice }[]) {
    for (const {
      event: { requester },
      slice,
    } of all.toSorted((a, b) => a.slice.startNs - b.slice.startNs))
      (this.byRequester.get(requester) ?? this.byRequester.set(requester, []).get(requester)!).push(
        slice,
      );
  }

  /** The one that a message which left at this time is taken to have come from. */
  lastBy(requester: number, timeNs: number): Slice | undefined {
    const own = this.byRequester.get(requester) ?? [];
    return own[countWhile(own, ({ endNs }) => endNs <= timeNs + LEAST_NS) - 1];
  }

  firstFrom(requester: number, timeNs: number): Slice | undefined {
    const own = this.byRequester.get(requester) ?? [];
    return own[countWhile(own, ({ startNs }) => startNs < timeNs - LEAST_NS)];
  }
}

function countWhile(sorted: readonly Slice[], holds: (slice: Slice) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(sorted[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}
