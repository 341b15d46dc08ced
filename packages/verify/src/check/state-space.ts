/**
 * The states of a whole machine. One is a row of numbers: each node's state, each node's inbox, and
 * a bit mask of the blocks that have been written, or what `SequentialUse` keeps in its place.
 */
import { homeOf, type Renaming } from '@floe/coherence';
import { Inboxes, type Letter } from './inboxes.ts';
import { describeMove } from './moves.ts';
import { NodeStates, type Step, type Subject } from './node-states.ts';
import { SequentialUse } from './sequential.ts';
import type { Row, Space, Visitor as VisitorOf } from './space.ts';
import { expectedOf } from './values.ts';

/** Every node hears one message. */
export interface Broadcast {
  stimulus: { kind: 'broadcast'; letter: Letter };
  steps: readonly Step[];
}

export type Move = Step | Broadcast;

type Visitor = VisitorOf<Move>;

export class StateSpace implements Space<Move> {
  readonly describe = describeMove;
  readonly width: number;
  private readonly nodeStates: NodeStates;
  private readonly inboxes: Inboxes;
  private readonly sequential: SequentialUse | undefined;
  private readonly renamings: Renaming[];
  private readonly nodes: number;
  private readonly next: Row;
  private readonly best: Row;
  private readonly candidate: Row;

  constructor(private readonly subject: Subject) {
    this.nodes = subject.geometry.nodes;
    this.width = 2 * this.nodes + 1;
    this.renamings = symmetriesOf(subject);
    this.inboxes = new Inboxes(subject.protocol.order, this.renamings);
    this.nodeStates = new NodeStates(subject, this.inboxes, this.renamings);
    if (subject.protocol.linearizable === false)
      this.sequential = new SequentialUse(
        this.nodes,
        subject.blocks,
        this.nodeStates,
        this.inboxes,
      );
    this.next = new Int32Array(this.width);
    this.best = new Int32Array(this.width);
    this.candidate = new Int32Array(this.width);
  }

  initial(): Row {
    const row = new Int32Array(this.width);
    for (let node = 0; node < this.nodes; node++) {
      row[node] = this.nodeStates.initial(node).id;
      row[this.nodes + node] = this.inboxes.empty.id;
    }
    return row;
  }

  get cellsReached(): ReadonlySet<string> {
    return this.nodeStates.cellsReached;
  }

  isOptional({ stimulus: { kind } }: Move): boolean {
    return kind === 'request' || kind === 'displace' || kind === 'publish';
  }

  unfinished(row: Row): string[] {
    return Array.from(row.subarray(0, this.nodes), (id, node) =>
      this.nodeStates.at(id).unfinished.map((line) => `at n${node}, ${line}`),
    ).flat();
  }

  isAtRest(row: Row): boolean {
    for (let node = 0; node < this.nodes; node++) {
      const busy = this.nodeStates.at(row[node]!).processor !== 'idle';
      if (busy || row[this.nodes + node] !== this.inboxes.empty.id) return false;
    }
    return true;
  }

  forEachSuccessor(row: Row, visit: Visitor): void {
    if (this.takePromptStep(row, visit)) return;
    const { nodeStates, inboxes, nodes } = this;
    for (let node = 0; node < nodes; node++) {
      const state = nodeStates.at(row[node]!);
      const inbox = inboxes.at(row[nodes + node]!);
      for (const step of nodeStates.ownSteps(state)) {
        const { kind } = step.stimulus;
        if (kind === 'displace' && this.isBackedUp(row)) continue;
        if (kind === 'publish' && this.hasHintInFlight(row)) continue;
        this.take(row, step, inbox.id, visit);
      }
      for (const { letter, rest } of inboxes.deliveries(inbox)) {
        if (this.subject.protocol.order === 'broadcast')
          this.broadcast(row, letter, rest.id, visit);
        else
          for (const step of nodeStates.receive(state, letter))
            this.take(row, step, rest.id, visit);
      }
    }
  }

  /** The one row that stands for all that differ from it only in the nodes' names. It is reused. */
  canonical(row: Row): Row {
    const { best, candidate, nodes, nodeStates, inboxes, renamings } = this;
    best.set(row);
    candidate[2 * nodes] = row[2 * nodes]!;
    for (let index = 0; index < renamings.length; index++) {
      for (let node = 0; node < nodes; node++) {
        const renamed = renamings[index]![node]!;
        candidate[renamed] = nodeStates.rename(nodeStates.at(row[node]!), index).id;
        candidate[nodes + renamed] = inboxes.rename(inboxes.at(row[nodes + node]!), index).id;
      }
      let at = 0;
      while (at < 2 * nodes && candidate[at] === best[at]) at++;
      if (candidate[at]! < best[at]!) best.set(candidate);
    }
    return best;
  }

  /** Ends a served access, or else delivers a prompt message, and says whether there was one. */
  private takePromptStep(row: Row, visit: Visitor): boolean {
    const { nodeStates, inboxes, nodes } = this;
    const { promptKinds } = this.subject.protocol;
    if (!promptKinds && !this.subject.curious) return false;
    for (let node = 0; node < nodes; node++) {
      const state = nodeStates.at(row[node]!);
      if (state.processor === 'idle') continue;
      const inbox = inboxes.at(row[nodes + node]!);
      if (state.processor === 'served') {
        for (const step of nodeStates.ownSteps(state))
          if (step.stimulus.kind === 'release') this.take(row, step, inbox.id, visit);
        return true;
      }
      for (const { letter, rest } of inboxes.deliveries(inbox)) {
        if (!promptKinds?.includes(letter.message.kind)) continue;
        for (const step of nodeStates.receive(state, letter)) this.take(row, step, rest.id, visit);
        return true;
      }
    }
    return false;
  }

  private isBackedUp(row: Row): boolean {
    const { nodes, inboxes } = this;
    const { backlog = Infinity } = this.subject.protocol;
    return row.subarray(nodes, 2 * nodes).some((id) => inboxes.at(id).letters.length > backlog);
  }

  private hasHintInFlight(row: Row): boolean {
    const { nodes, inboxes } = this;
    const { hintKinds = [] } = this.subject.protocol;
    return row
      .subarray(nodes, 2 * nodes)
      .some((id) => inboxes.at(id).letters.some(({ message }) => hintKinds.includes(message.kind)));
  }

  private take(row: Row, step: Step, inboxLeft: number, visit: Visitor): void {
    const { next } = this;
    next.set(row);
    next[this.nodes + step.node] = inboxLeft;
    visit(step, next, this.apply(next, step) ?? this.useAll(next));
  }

  /**
   * In a run, some nodes lag behind others. But a node knows nothing except the messages that it
   * has heard, so it acts just the same if all hear each one at once, and what they send waits for
   * as long as need be. That is the logical time in which the machine has to be consistent.
   */
  private broadcast(row: Row, letter: Letter, boxLeft: number, visit: Visitor): void {
    const { next, nodes, nodeStates, inboxes } = this;
    const extend = (steps: Step[]): void => {
      const node = steps.length;
      if (node < nodes) {
        const heard = inboxes.heardBy(node, letter);
        for (const step of nodeStates.receive(nodeStates.at(row[node]!), heard))
          extend([...steps, step]);
        return;
      }
      next.set(row);
      next[nodes + letter.message.source] = boxLeft;
      let error: string | undefined;
      for (const step of steps) error ??= this.apply(next, step);
      visit({ stimulus: { kind: 'broadcast', letter }, steps }, next, error ?? this.useAll(next));
    };
    extend([]);
  }

  /** Says what the controller did wrong, if anything. */
  private apply(row: Row, { node, outcome, sent, tested }: Step): string | undefined {
    const { nodes, inboxes } = this;
    if (typeof outcome === 'string') return outcome;
    const stale = tested.find(({ block, value }) => value !== expectedOf(block, row[2 * nodes]!));
    if (stale) return `n${node} tests an out-of-date value of block ${stale.block}`;
    row[node] = outcome.id;
    for (const letter of sent) {
      const at = nodes + inboxes.holderOf(letter);
      row[at] = inboxes.add(inboxes.at(row[at]!), letter).id;
    }
    return undefined;
  }

  private useAll(row: Row): string | undefined {
    if (this.sequential) return this.sequential.use(row);
    let violation: string | undefined;
    for (let block = 0; block < this.subject.blocks; block++) violation ??= this.use(row, block);
    return violation;
  }

  /**
   * Lets every processor use the block as far as it may, and says what is wrong, if anything. One
   * that may write always does: a write can only make other copies stale, so skipping it hides nothing.
   */
  private use(row: Row, block: number): string | undefined {
    const { nodes, nodeStates, inboxes } = this;
    const bit = 1 << block;
    const written = row[2 * nodes]!;
    let writer = -1;
    let reader = -1;
    let latest = 0;
    for (let node = 0; node < nodes; node++) {
      const state = nodeStates.at(row[node]!);
      latest |= state.latest | inboxes.at(row[nodes + node]!).latest;
      if ((state.readable & bit) === 0) continue;
      if (state.values[block] !== expectedOf(block, written))
        return `n${node} can read an out-of-date value of block ${block}`;
      if (state.writable & bit && writer < 0) writer = node;
      else reader = node;
    }
    if (written & bit & ~latest) return `the last up-to-date copy of block ${block} is lost`;
    if (writer < 0) return undefined;
    if (reader >= 0)
      return `n${writer} can write block ${block} while n${reader} can still read it`;

    row[2 * nodes] = written | bit;
    for (let node = 0; node < nodes; node++) {
      const state = nodeStates.at(row[node]!);
      const inbox = inboxes.at(row[nodes + node]!);
      if (node === writer) row[node] = nodeStates.write(state, block).id;
      else if (state.latest & bit) row[node] = nodeStates.outdate(state, block).id;
      if (inbox.latest & bit) row[nodes + node] = inboxes.outdate(inbox, block).id;
    }
    return undefined;
  }
}

/** Every renaming, other than none at all, that leaves the homes where they are. */
function symmetriesOf({ protocol, geometry, blocks }: Subject): Renaming[] {
  if (!protocol.renameNodes || protocol.linearizable === false) return [];
  const homes = new Set(Array.from({ length: blocks }, (_, block) => homeOf(block, geometry)));
  if (protocol.order === 'broadcast') homes.clear();
  const nodes = Array.from({ length: geometry.nodes }, (_, node) => node);
  const extend = (chosen: number[]): number[][] => {
    if (chosen.length === nodes.length) return [chosen];
    const options = homes.has(chosen.length)
      ? [chosen.length]
      : nodes.filter((node) => !homes.has(node) && !chosen.includes(node));
    return options.flatMap((node) => extend([...chosen, node]));
  };
  return extend([]).slice(1);
}
