/** The Data Diffusion Machine on an ideal network, for tests that read like the paper's figures. */
import { expect, onTestFinished, vi } from 'vitest';
import { Bus } from '../src/ddm/bus.ts';
import { ddm } from '../src/ddm/index.ts';
import { Tree } from '../src/ddm/tree.ts';
import { BLOCKS, scriptedMachine } from './scripted-machine.ts';

const letterOf = (kind) => (kind === 'Exclusive' ? 'x' : kind[0].toLowerCase());

/** The lowest buses are A, B, C…, those above them AA, BB…, and the highest is `top`. */
export function scriptedTree({ nodes, ways = 2, ...settings }) {
  const { fanout } = settings;
  const machine = scriptedMachine(ddm.with(settings), { nodes, ways });
  const tree = new Tree({ nodes, sets: 1, ways }, { fanout, split: 1 });
  const nameOf = (level, first) =>
    level === tree.levels ? 'top' : 'ABCD'[first / fanout ** level].repeat(level);

  /** Every entry for a variable, in a memory or in the directory over a bus. */
  const entries = (variable) =>
    machine.controllers.flatMap((controller, node) =>
      tree.busesRunBy(node).flatMap((place, at) =>
        tree.subsystemsOn(place).map((span, index) => ({
          ...span,
          name: place.level === 1 ? `n${span.first}` : nameOf(place.level - 1, span.first),
          state: controller
            .save()
            .buses[at].subsystems[index].find(({ block }) => BLOCKS[block] === variable)?.state,
        })),
      ),
    );

  const expectQuiescence = (variable) => {
    const copies = machine.controllers.flatMap((controller, node) =>
      controller
        .save()
        .leaf.lines.flatMap(({ block, data }) =>
          BLOCKS[block] === variable ? { node, value: data[0] } : [],
        ),
    );
    expect(new Set(copies.map(({ value }) => value)).size).toBeLessThan(2);
    for (const { first, nodes: count, state } of entries(variable)) {
      const beneath = copies.filter(({ node }) => node >= first && node < first + count).length;
      if (beneath === 0) expect(state).toBeUndefined();
      else expect(beneath < copies.length ? ['Shared'] : ['Shared', 'Exclusive']).toContain(state);
    }
  };

  const { forget } = machine;
  const carry = vi.spyOn(Bus.prototype, 'carry').mockClear();
  onTestFinished(() => carry.mockRestore());
  return Object.assign(machine, {
    forget() {
      carry.mockClear();
      return forget();
    },
    states: (variable) =>
      Object.fromEntries(
        entries(variable).flatMap(({ name, state }) => (state ? [[name, state]] : [])),
      ),
    /** Lets the machine come to rest, checks it, and gives one variable's transactions. */
    transactions(variable = 'x') {
      machine.settle();
      BLOCKS.forEach(expectQuiescence);
      return carry.mock.calls
        .flatMap(([{ kind, block }], at) => {
          const [{ port, span }] = carry.mock.contexts[at].subsystems;
          return BLOCKS[block] === variable
            ? `${nameOf(port.level, span.first)} ${letterOf(kind)}`
            : [];
        })
        .join(', ');
    },
    total: (counter) =>
      machine.controllers.reduce((sum, _, id) => sum + machine.at(`n${id}`).counters[counter], 0),
  });
}
