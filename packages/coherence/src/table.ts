/** Protocol tables: for each state and event, some named actions and a next state. */

export type Action<Context> = (context: Context) => void;

export type Cell<State extends string, Context> =
  | { kind: 'transition'; next: State | undefined; actions: readonly Action<Context>[] }
  | { kind: 'park' }
  | { kind: 'impossible' };

/** A row names every event, and a table every state, so a hole fails to compile. */
export type Row<State extends string, Event extends string, Context> = Readonly<
  Record<Event, Cell<State, Context>>
>;

export interface Table<State extends string, Event extends string, Context> {
  name: string;
  /** A line about each state and event, for the manual. */
  states: Readonly<Record<State, string>>;
  events: Readonly<Record<Event, string>>;
  rows: Readonly<Record<State, Row<State, Event, Context>>>;
}

/** A table as its readers see it: they can name the actions but not run them. */
export type AnyTable = Table<string, string, never>;

export const to = <State extends string, Context>(
  next: State,
  ...actions: Action<Context>[]
): Cell<State, Context> => ({ kind: 'transition', next, actions });

export const stay = <Context>(...actions: Action<Context>[]): Cell<never, Context> => ({
  kind: 'transition',
  next: undefined,
  actions,
});

/** The message waits in its block's own queue, and is tried again when the block changes state. */
export const park = { kind: 'park' } as const;

export const impossible = { kind: 'impossible' } as const;

/** Marks several events as impossible, each by name, so that a new event still leaves a hole. */
export function never<Event extends string>(...events: Event[]): Record<Event, typeof impossible> {
  return Object.fromEntries(events.map((event) => [event, impossible])) as Record<
    Event,
    typeof impossible
  >;
}

/** A copy of the table with one cell replaced. */
export function withCell<State extends string, Event extends string, Context>(
  table: Table<State, Event, Context>,
  state: NoInfer<State>,
  event: NoInfer<Event>,
  cell: NoInfer<Cell<State, Context>>,
): Table<State, Event, Context> {
  return { ...table, rows: { ...table.rows, [state]: { ...table.rows[state], [event]: cell } } };
}

/** The protocol has met something that its designers ruled out. */
export class ProtocolError extends Error {}

export type CellObserver = (table: string, state: string, event: string, block: number) => void;

/** Runs one cell's actions and returns the next state, or nothing if the event must be parked. */
export function runCell<State extends string, Event extends string, Context>(
  table: Table<State, Event, Context>,
  subject: { block: number; state: State },
  event: Event,
  context: Context,
  observe: CellObserver | undefined,
): State | undefined {
  const { block, state } = subject;
  observe?.(table.name, state, event, block);
  const cell = table.rows[state][event];
  switch (cell.kind) {
    case 'impossible':
      throw new ProtocolError(
        `the ${table.name} table rules out ${event} in state ${state}, but block ${block} met it`,
      );
    case 'park':
      return undefined;
    case 'transition':
      for (const action of cell.actions) action(context);
      return cell.next ?? state;
  }
}

/**
 * Offers parked messages to `handle`, oldest first, until none can be taken. Taking one may change
 * the state, so the search then starts again from the oldest.
 */
export function replay<Message>(parked: Message[], handle: (message: Message) => boolean): void {
  for (let index = 0; index < parked.length;) {
    if (handle(parked[index]!)) {
      parked.splice(index, 1);
      index = 0;
    } else {
      index++;
    }
  }
}
