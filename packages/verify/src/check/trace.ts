/** Turns a path through the state space into a message sequence that a person can follow. */
import type { Letter } from './inboxes.ts';
import type { Step } from './node-states.ts';
import type { Move, Row, StateSpace } from './state-space.ts';

export interface Counterexample {
  violation: string;
  steps: string[];
}

/** How a path ends: with one more step that breaks a rule, or in a state that cannot come to rest. */
export type Ending = 'violation' | 'deadlock' | 'livelock';

/** The path is in canonical states, whose nodes may swap names, so it is walked again from the start. */
export function explain(space: StateSpace, path: readonly Row[], ending: Ending): Counterexample {
  let row = space.initial();
  const steps: string[] = [];
  const advance = (wanted: (next: Row, violation: string | undefined) => boolean) => {
    let found: { step: Move; next: Row; violation: string | undefined } | undefined;
    space.forEachSuccessor(row, (step, next, violation) => {
      if (!found && wanted(next, violation)) found = { step, next: next.slice(), violation };
    });
    if (!found) throw new Error("the protocol's renameNodes() is not a symmetry of its tables");
    steps.push(describe(found.step));
    row = found.next;
    return found.violation;
  };

  for (const target of path.slice(1)) {
    advance(
      (next, violation) =>
        !violation && space.canonical(next).every((value, at) => value === target[at]),
    );
  }
  if (ending === 'violation')
    return { steps, violation: advance((_next, violation) => violation !== undefined)! };
  const open = space
    .nodesIn(row)
    .flatMap(({ node, unfinished }) => unfinished.map((line) => `at n${node}, ${line}`));
  const what =
    ending === 'deadlock'
      ? 'an access waits, but no message can be delivered'
      : 'messages go round, but the pending accesses can never finish';
  return { steps, violation: [`${ending}: ${what}`, ...open].join('; ') };
}

function describe(move: Move): string {
  const [what, cells] =
    'steps' in move
      ? [
          delivery(move.stimulus.letter),
          move.steps.map((step) => `n${step.node}: ${cellsOf(step)}`).join('; '),
        ]
      : [cause(move), cellsOf(move)];
  return cells ? `${what}  (${cells})` : what;
}

const cellsOf = ({ cells }: Step) =>
  cells.map(({ table, state, event, block }) => `${table} ${block} ${state}/${event}`).join(', ');

const delivery = ({ message: { source, destination, kind, block } }: Letter) =>
  `n${source} → n${destination} ${kind} ${block}`;

function cause({ node, stimulus }: Step): string {
  switch (stimulus.kind) {
    case 'receive':
      return delivery(stimulus.letter);
    case 'displace':
      return `n${node} makes room for another block`;
    case 'release':
      return `n${node} completes its access`;
    case 'request': {
      const { demand } = stimulus;
      if ('ifZeroAt' in demand) return `n${node} tests and sets block ${demand.block}`;
      if (demand.kind === 'access') return `n${node} ${demand.need}s block ${demand.block}`;
      return `n${node} fetches blocks ${demand.block} to ${demand.block + demand.count - 1} ahead, to ${demand.need}`;
    }
  }
}
