/**
 * The states of single nodes, and their steps. Each step is taken by the protocol's own controller,
 * once, and remembered: a few thousand states of nodes combine into millions of the machine.
 */
import {
  disturbs,
  HeapFrames,
  newCoherenceCounters,
  permits,
  type Controller,
  type Demand,
  type Geometry,
  type Protocol,
  type Renaming,
  type Subscription,
} from '@floe/coherence';
import type { Inboxes, Letter } from './inboxes.ts';
import { Interner } from './interner.ts';
import { latestIn, latestOf, outdated, outdatingOf, STALE } from './values.ts';

export type Stimulus =
  | { kind: 'request'; demand: Demand }
  | { kind: 'receive'; letter: Letter }
  | { kind: 'release' }
  | { kind: 'publish'; block: number }
  | { kind: 'displace' };

export interface Step {
  node: number;
  stimulus: Stimulus;
  /** The node's next state, or why the controller threw. */
  outcome: NodeState | string;
  sent: Letter[];
  cells: { table: string; state: string; event: string; block: number }[];
  /** The copies that a test-and-set looked at. */
  tested: { block: number; value: number }[];
}

export interface NodeState {
  id: number;
  node: number;
  saved: unknown;
  processor: 'idle' | 'waiting' | 'served';
  unfinished: string[];
  /** Bit masks of blocks. */
  readable: number;
  writable: number;
  latest: number;
  /** What a read of each readable block would return. */
  values: number[];
  // Each answer is worked out once.
  ownSteps?: Step[];
  onLetter: Map<Letter, Step[]>;
  renamed: (NodeState | undefined)[];
  outdated: (NodeState | undefined)[];
  written: (NodeState | undefined)[];
}

export interface Subject {
  protocol: Protocol;
  geometry: Geometry;
  blocks: number;
  /** Whether every node subscribes to every block, and may publish. */
  curious?: boolean;
}

const EVERYTHING = { name: '', block: 0, count: Infinity, victim: 'notCurious' } as const;

/** Only a publication brings a notice, since relocations could bring them without end. */
const STANDING: readonly Subscription[] = [
  { ...EVERYTHING, id: 0, mode: 'push', on: ['publish', 'relocate'] },
  { ...EVERYTHING, id: 1, mode: 'notify', on: ['publish'] },
];

/** A live controller, and all that it has done. */
interface Bench extends Pick<Step, 'sent' | 'cells' | 'tested'> {
  controller: Controller;
  frames: HeapFrames;
  /** How many options each choice had. */
  choices: number[];
}

export class NodeStates {
  /** The cells that any step has run, as `table state event`. */
  readonly cellsReached = new Set<string>();
  private readonly states = new Interner<NodeState>();
  private readonly blocks: number[];

  constructor(
    private readonly subject: Subject,
    private readonly inboxes: Inboxes,
    private readonly renamings: readonly Renaming[],
  ) {
    this.blocks = Array.from({ length: subject.blocks }, (_, block) => block);
  }

  at(id: number): NodeState {
    return this.states.items[id]!;
  }

  initial(node: number): NodeState {
    return this.capture(node, this.restore(node, undefined), false);
  }

  /** What the node can do next with no message. */
  ownSteps(state: NodeState): Step[] {
    return (state.ownSteps ??= [
      ...this.stimuliFrom(state).flatMap((stimulus) => this.steps(state, stimulus)),
      ...this.displacements(state),
      ...this.publications(state),
    ]);
  }

  /** As in a run, a block that has just come is safe until the processor has had its turn. */
  receive(state: NodeState, letter: Letter): Step[] {
    let steps = state.onLetter.get(letter);
    if (!steps) {
      const { controller } = this.restore(state.node, state.saved);
      const held = state.processor === 'served' && disturbs(controller, letter.message);
      state.onLetter.set(
        letter,
        (steps = held ? [] : this.steps(state, { kind: 'receive', letter })),
      );
    }
    return steps;
  }

  rename(state: NodeState, index: number): NodeState {
    const renaming = this.renamings[index]!;
    return (state.renamed[index] ??= this.edited(
      state,
      renaming[state.node]!,
      this.subject.protocol.renameNodes!(state.saved, renaming),
    ));
  }

  /** The state after another node has written the block. */
  outdate(state: NodeState, block: number, mark = STALE): NodeState {
    return (state.outdated[outdatingOf(block, mark)] ??= this.edited(
      state,
      state.node,
      outdated(state.saved, block, mark),
    ));
  }

  /** The state after this node has written the block. */
  write(state: NodeState, block: number, mark = STALE): NodeState {
    return (state.written[outdatingOf(block, mark)] ??= this.edited(
      state,
      state.node,
      outdated(state.saved, block, mark),
      (frames) => frames.use(block).fill(latestOf(block)),
    ));
  }

  private displacements(state: NodeState): Step[] {
    if (this.subject.blocks > 1) return [];
    return this.steps(state, { kind: 'displace' }).filter(({ cells }) => cells.length > 0);
  }

  private publications(state: NodeState): Step[] {
    if (!this.subject.curious || state.processor !== 'idle') return [];
    const written = this.blocks.filter((block) => state.writable & (1 << block));
    return written.flatMap((block) => this.steps(state, { kind: 'publish', block }));
  }

  private stimuliFrom({ processor, readable, writable }: NodeState): Stimulus[] {
    if (processor !== 'idle') return processor === 'served' ? [{ kind: 'release' }] : [];
    const demands = (['read', 'write'] as const).flatMap((need) =>
      this.blocks
        .filter((block) => ((need === 'read' ? readable : writable) & (1 << block)) === 0)
        .flatMap((block): Demand[] => {
          const windows = this.blocks.slice(
            1,
            Math.min(this.blocks.length - block, this.subject.protocol.fetchAheadBlocks),
          );
          return [
            { kind: 'access', block, need },
            ...windows.map((last): Demand => ({
              kind: 'fetch-ahead',
              block,
              count: last + 1,
              need,
            })),
          ];
        }),
    );
    const { offersTestAndSet } = this.subject.protocol;
    const tests = demands
      .filter(({ kind, need }) => offersTestAndSet && kind === 'access' && need === 'write')
      .map((write) => ({ ...write, ifZeroAt: 0 }));
    return [...demands, ...tests].map((demand) => ({ kind: 'request', demand }));
  }

  /** One step for each way that the controller's choices can go. */
  private steps(state: NodeState, stimulus: Stimulus, picks: number[] = []): Step[] {
    const { node } = state;
    const bench = this.restore(node, state.saved, picks);
    const { controller, sent, cells, tested, choices } = bench;
    let outcome: Step['outcome'];
    try {
      if (stimulus.kind === 'request') controller.request(stimulus.demand);
      else if (stimulus.kind === 'receive') controller.receive(stimulus.letter.message);
      else if (stimulus.kind === 'displace') controller.displace?.();
      else if (stimulus.kind === 'publish') controller.curiosity!.publish(stimulus.block);
      else controller.release();
      const demanding =
        stimulus.kind === 'request' || (stimulus.kind !== 'release' && state.processor !== 'idle');
      outcome = this.capture(node, bench, demanding);
    } catch (error) {
      outcome = (error as Error).message;
    }
    const open = choices[picks.length];
    if (open === undefined) return [{ node, stimulus, outcome, sent, cells, tested }];
    return Array.from({ length: open }, (_, pick) =>
      this.steps(state, stimulus, [...picks, pick]),
    ).flat();
  }

  private edited(
    like: NodeState,
    node: number,
    saved: unknown,
    edit?: (frames: HeapFrames) => void,
  ): NodeState {
    const bench = this.restore(node, saved);
    edit?.(bench.frames);
    return this.capture(node, bench, like.processor !== 'idle');
  }

  private restore(node: number, saved: unknown, picks: readonly number[] = []): Bench {
    const { protocol, geometry } = this.subject;
    const record: Omit<Bench, 'controller'> = {
      frames: new HeapFrames(1),
      sent: [],
      cells: [],
      tested: [],
      choices: [],
    };
    const choose = <Option>(options: readonly Option[]) =>
      options[picks[record.choices.push(options.length) - 1] ?? 0]!;
    const controller = protocol.createController(
      {
        node,
        geometry,
        frames: record.frames,
        blockBytes: 1,
        standing: this.subject.curious ? STANDING : undefined,
        crowded: this.subject.blocks === 1,
        counters: newCoherenceCounters(protocol),
        send: (message) =>
          record.sent.push(
            this.inboxes.letter(protocol.anonymous ? { ...message, requester: 0 } : message),
          ),
        choose,
        draw: choose,
        wordIn(block, copy) {
          record.tested.push({ block, value: copy[0]! });
          return choose([0, 1]);
        },
        observe: (table, state, event, block) => {
          record.cells.push({ table, state, event, block });
          this.cellsReached.add(`${table} ${state} ${event}`);
        },
      },
      saved,
    );
    return { ...record, controller };
  }

  private capture(node: number, { controller, frames }: Bench, demanding: boolean): NodeState {
    const saved = controller.save();
    const mask = (need: 'read' | 'write') =>
      this.blocks.reduce(
        (bits, block) => bits | (Number(permits(frames.permission(block), need)) << block),
        0,
      );
    return this.states.intern([node, demanding, saved], (id) => ({
      id,
      node,
      saved,
      processor: !demanding ? 'idle' : controller.satisfied ? 'served' : 'waiting',
      unfinished: controller.unfinished(),
      readable: mask('read'),
      writable: mask('write'),
      latest: latestIn(saved),
      values: this.blocks.map((block) =>
        frames.permission(block) === 'none' ? -1 : frames.use(block)[0]!,
      ),
      onLetter: new Map(),
      renamed: [],
      outdated: [],
      written: [],
    }));
  }
}
