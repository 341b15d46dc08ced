/**
 * Frame migration, with the real controller under every policy there could be: at any moment, any
 * framelet may be sent to any node, or by way of any, and may be refused there.
 */
import {
  FrameletController,
  frameletTableWith,
  mayMove,
  newTaskCounters,
  taskMutants,
  type FrameletTable,
  type SavedTasks,
  type TaskMessage,
} from '@floe/coherence';
import type { Bench, Checkable, Deed, Model } from './model.ts';

interface State {
  saved: SavedTasks;
  /** The framelets for which this node has yet to send its operand. */
  owed: number[];
  ran: number[];
}

/** Framelet `id` is created by node `id % nodes`. Slot 0 is filled by that node, and slot 1 by the next. */
const SLOTS = [0, 1];

class Migration implements Model<State> {
  readonly order = 'pair';
  private readonly everyNode: number[];
  private readonly ids: number[];

  constructor(
    readonly nodes: number,
    framelets: number,
    private readonly table: FrameletTable,
  ) {
    this.everyNode = Array.from({ length: nodes }, (_, node) => node);
    this.ids = Array.from({ length: framelets }, (_, id) => id);
  }

  initial(node: number): State {
    const framelets = this.ids
      .filter((id) => id % this.nodes === node)
      .map((id) => ({
        id,
        thread: 0,
        operands: SLOTS.map(() => undefined),
        near: 0,
        moves: 0,
        settled: true,
        touchedNs: 0,
      }));
    const owed = this.ids.filter((id) => SLOTS.includes(this.slotOf(node, id)));
    return { saved: { framelets, whereabouts: [] }, owed, ran: [] };
  }

  deeds(node: number, state: State): Deed<State>[] {
    const deed = (label: string, optional: boolean, act: Act): Deed<State> => ({
      label,
      optional,
      run: (bench) => this.step(node, state, bench, act),
    });
    const { framelets } = state.saved;
    const applies = state.owed.map((id) =>
      deed(`applies its operand to frame ${id}`, false, (controller) => {
        const slot = this.slotOf(node, id);
        const operand = { id, thread: 0, slot, value: Uint8Array.of(slot) };
        controller.commit({ created: [], applied: [operand] }, 0);
        return { owed: state.owed.filter((other) => other !== id) };
      }),
    );
    const evictions = framelets
      .filter(mayMove)
      .flatMap(({ id }) =>
        this.everyNode
          .filter((to) => to !== node)
          .flatMap((to) =>
            (['Inject', 'Seek'] as const).map((by) =>
              deed(
                `sends frame ${id} ${by === 'Seek' ? 'by way of' : 'to'} n${to}`,
                true,
                (controller) => controller.evict(id, { to, by }),
              ),
            ),
          ),
      );
    const run = deed('runs a frame', false, (controller) => {
      const { id, operands } = controller.take()!;
      if (SLOTS.some((slot) => operands[slot]?.[0] !== slot))
        throw new Error(`frame ${id} runs with the wrong operands`);
      return { ran: [...state.ran, id].sort() };
    });
    const canRun = framelets.some(
      ({ operands, departure }) => !departure && operands.every(Boolean),
    );
    return [...applies, ...evictions, ...(canRun ? [run] : [])];
  }

  receive(node: number, state: State, message: TaskMessage, bench: Bench): State {
    return this.step(node, state, bench, (controller) => controller.receive(message, 0));
  }

  unfinished({ saved, owed }: State): string[] {
    return [
      ...owed.map((id) => `frame ${id} is owed an operand`),
      ...saved.framelets.map(({ id }) => `frame ${id} has not run`),
      ...saved.whereabouts.map(([id, { holder }]) => `frame ${id} is thought to be on n${holder}`),
    ];
  }

  judge(states: readonly State[]): string | undefined {
    for (const id of this.ids) {
      const copies = states.flatMap(({ saved }) =>
        saved.framelets.filter((each) => each.id === id),
      );
      const runs = states.flatMap(({ ran }) => ran.filter((each) => each === id)).length;
      if (runs + copies.filter(({ departure }) => !departure).length > 1)
        return `frame ${id} can run twice`;
      if (runs + copies.length === 0) return `frame ${id} is lost`;
    }
    return undefined;
  }

  private slotOf(node: number, id: number): number {
    return (node + this.nodes - (id % this.nodes)) % this.nodes;
  }

  private step(node: number, state: State, bench: Bench, act: Act): State {
    const controller = new FrameletController(
      {
        node,
        columns: { nodes: this.nodes, sets: 1, ways: this.ids.length },
        threads: ['thread'],
        counters: newTaskCounters(),
        observe: bench.observe,
        // Only a policy reads the load.
        send: (message) => bench.send({ ...message, fields: message.fields.with(0, 0) }),
        locate: () => bench.choose(this.everyNode),
        isFull: () => bench.choose([false, true]),
      },
      this.table,
      state.saved,
    );
    return { ...state, ...act(controller), saved: controller.save() };
  }
}

type Act = (controller: FrameletController) => Partial<State> | void;

export const tasks: Checkable = {
  unit: 'frame',
  checkSize: { nodes: 3, blocks: 1 },
  mutants: taskMutants,
  build: ({ nodes, blocks, mutant }) => new Migration(nodes, blocks, frameletTableWith(mutant)),
};
