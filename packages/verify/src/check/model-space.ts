/** The states of a `Model`. A row has each node's state, and then each node's inbox. */
import { Inboxes, type Letter } from './inboxes.ts';
import { Interner } from './interner.ts';
import type { Bench, Model } from './model.ts';
import { cellsOf, delivery } from './moves.ts';
import type { Step } from './node-states.ts';
import type { Row, Space, Visitor } from './space.ts';

interface Move<State> extends Pick<Step, 'sent' | 'cells'> {
  label: string;
  optional: boolean;
  /** The node's next state, or why it threw. */
  outcome: Known<State> | string;
}

/** A state of one node, from which each step is taken once and remembered. */
interface Known<State> {
  id: number;
  state: State;
  unfinished: string[];
  own?: Move<State>[];
  onLetter: Map<Letter, Move<State>[]>;
}

export class ModelSpace<State> implements Space<Move<State>> {
  readonly width: number;
  readonly cellsReached = new Set<string>();
  private readonly states = new Interner<Known<State>>();
  private readonly inboxes: Inboxes;
  private readonly nodes: number[];

  constructor(private readonly model: Model<State>) {
    this.width = 2 * model.nodes;
    this.inboxes = new Inboxes(model.order, []);
    this.nodes = Array.from({ length: model.nodes }, (_, node) => node);
  }

  initial(): Row {
    const row = new Int32Array(this.width).fill(this.inboxes.empty.id);
    for (const node of this.nodes) row[node] = this.known(node, this.model.initial(node)).id;
    return row;
  }

  canonical(row: Row): Row {
    return row;
  }

  forEachSuccessor(row: Row, visit: Visitor<Move<State>>): void {
    const { model, inboxes } = this;
    for (const node of this.nodes) {
      const known = this.states.items[row[node]!]!;
      const inbox = inboxes.at(row[model.nodes + node]!);
      known.own ??= model
        .deeds(node, known.state)
        .flatMap((deed) =>
          this.moves(node, `n${node} ${deed.label}`, deed.optional, (bench) => deed.run(bench)),
        );
      for (const move of known.own) this.take(row, node, move, inbox.id, visit);
      for (const { letter, rest } of inboxes.deliveries(inbox))
        for (const move of this.receipts(node, known, letter))
          this.take(row, node, move, rest.id, visit);
    }
  }

  isAtRest(row: Row): boolean {
    return this.inFlight(row).length === 0 && this.unfinished(row).length === 0;
  }

  isOptional({ optional }: Move<State>): boolean {
    return optional;
  }

  describe(move: Move<State>): string {
    return move.cells.length > 0 ? `${move.label}  (${cellsOf(move)})` : move.label;
  }

  unfinished(row: Row): string[] {
    return this.nodes.flatMap((node) => this.states.items[row[node]!]!.unfinished);
  }

  private inFlight(row: Row) {
    return this.nodes.flatMap((node) =>
      this.inboxes.at(row[this.model.nodes + node]!).letters.map(({ message }) => message),
    );
  }

  private take(
    row: Row,
    node: number,
    move: Move<State>,
    inboxLeft: number,
    visit: Visitor<Move<State>>,
  ): void {
    const { model, inboxes } = this;
    if (typeof move.outcome === 'string') return visit(move, row, move.outcome);
    const next = row.slice();
    next[node] = move.outcome.id;
    next[model.nodes + node] = inboxLeft;
    for (const letter of move.sent) {
      const at = model.nodes + letter.message.destination;
      next[at] = inboxes.add(inboxes.at(next[at]!), letter).id;
    }
    const states = this.nodes.map((each) => this.states.items[next[each]!]!.state);
    visit(move, next, model.judge(states, this.inFlight(next)));
  }

  private receipts(node: number, known: Known<State>, letter: Letter): Move<State>[] {
    let moves = known.onLetter.get(letter);
    if (!moves) {
      const run = (bench: Bench) => this.model.receive(node, known.state, letter.message, bench);
      known.onLetter.set(letter, (moves = this.moves(node, delivery(letter), false, run)));
    }
    return moves;
  }

  /** One move for each way that the step's choices can go. */
  private moves(
    node: number,
    label: string,
    optional: boolean,
    run: (bench: Bench) => State,
    picks: number[] = [],
  ): Move<State>[] {
    const move: Move<State> = { label, optional, outcome: '', sent: [], cells: [] };
    const choices: number[] = [];
    try {
      const state = run({
        send: (message) => move.sent.push(this.inboxes.letter(message)),
        choose: (options) => options[picks[choices.push(options.length) - 1] ?? 0]!,
        observe: (table, state, event, block) => {
          move.cells.push({ table, state, event, block });
          this.cellsReached.add(`${table} ${state} ${event}`);
        },
      });
      move.outcome = this.known(node, state);
    } catch (error) {
      move.outcome = (error as Error).message;
    }
    const open = choices[picks.length];
    if (open === undefined) return [move];
    return Array.from({ length: open }, (_, pick) =>
      this.moves(node, label, optional, run, [...picks, pick]),
    ).flat();
  }

  private known(node: number, state: State): Known<State> {
    return this.states.intern([node, state], (id) => ({
      id,
      state,
      unfinished: this.model.unfinished(state).map((line) => `at n${node}, ${line}`),
      onLetter: new Map(),
    }));
  }
}
